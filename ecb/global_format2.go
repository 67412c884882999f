package ecb

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/keypoint/global"
)

// The errors of the calls on format-2 globals, which C reports in errno (KP-73,
// KP-77 to KP-79).
var (
	ErrGlBadName    = errors.New("ETPFGLOB_BADNAME")
	ErrGlBadDesc    = errors.New("ETPFGLOB_BADDESC")
	ErrGlBadOffset  = errors.New("ETPFGLOB_BADOFFSET")
	ErrGlBadLength  = errors.New("ETPFGLOB_BADLENGTH")
	ErrGlBadOptions = errors.New("ETPFGLOB_BADOPTIONS")
	ErrGlNoUpdates  = errors.New("ETPFGLOB_NOUPDATES")
	ErrGlDeleted    = errors.New("ETPFGLOB_DELETED")
)

// A GlDescriptor stands for a format-2 global that an ECB has open.
type GlDescriptor int

// A GlMode is how [ECB.GlOpen] opens a global.
type GlMode uint8

// The modes (KP-69 to KP-72).
const (
	GlRead            GlMode = iota + 1 // TPF_GLRD
	GlReadWrite                         // TPF_GLRDWR: locked for this ECB, which may have to wait
	GlReadFast                          // TPF_GLRDFST: descriptor 0, and nothing to close
	GlReadWriteNoLock                   // TPF_GLRWTNLK: for keypointable globals only
)

// A GlCloseOption says whether [ECB.GlClose] first writes the global.
type GlCloseOption uint8

// The options (KP-81).
const (
	GlNoUpdate GlCloseOption = iota // TPF_GLNOUPD; changes in memory stay
	GlUpdate                        // TPF_GLUPD
)

const maxOpenGlobals = 4096

// An openGlobal is what a descriptor stands for. The zero value is a free one.
type openGlobal struct {
	*global.Record
	mode GlMode
}

// GlOpen is tpf_glOpen: it returns a descriptor and the memory of a format-2
// global. The slice is shared, and protected, as that of [ECB.Glob] is.
func (e *ECB) GlOpen(name string, mode GlMode) (GlDescriptor, Block, error) {
	d, r, err := Internal(e).OpenGlobal(name, mode)
	if err != nil {
		return d, nil, err
	}
	e.globals().Address(r)
	return d, r.Window, nil
}

// OpenGlobal is [ECB.GlOpen] for a program that reports each access with [Internals.Access].
func (e Internals) OpenGlobal(name string, mode GlMode) (GlDescriptor, *global.Record, error) {
	e.enter("tpf_glOpen")
	g := e.globals()
	r, err := g.open(name, mode)
	if err != nil {
		return -1, nil, err
	}
	g.use(r)
	if mode == GlReadFast {
		return 0, r, nil
	}
	free := slices.Index(g.opened, openGlobal{})
	if free < 0 {
		free = len(g.opened)
		if free == maxOpenGlobals {
			e.fail(outOfStorage, "the ECB has %d globals open", free)
		}
		g.opened = append(g.opened, openGlobal{})
	}
	g.opened[free] = openGlobal{r, mode}
	return GlDescriptor(free + 1), r, nil
}

func (g *globalAccess) open(name string, mode GlMode) (*global.Record, error) {
	r, err := g.Named(name)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrGlBadName, err)
	case r.Size == 0:
		return nil, fmt.Errorf("%w: %s is defined, but not initialized", ErrGlBadName, r.Name)
	case mode < GlRead || mode > GlReadWriteNoLock:
		return nil, fmt.Errorf("%w: there is no open mode %d", ErrGlBadOptions, mode)
	case mode == GlReadWriteNoLock && !r.Keypointable:
		return nil, fmt.Errorf("%w: %s is not keypointable, so writing needs its lock", ErrGlBadOptions, r.Name)
	case mode != GlReadWrite:
		return r, nil
	}
	g.checkUnlocked(r)
	if err := g.hold(r); err != nil {
		return nil, err
	}
	if r.Deleted { // while the ECB waited
		g.release(r)
		return g.open(name, mode)
	}
	return r, nil
}

func (g *globalAccess) descriptor(d GlDescriptor) (*openGlobal, error) {
	if d < 1 || int(d) > len(g.opened) || g.opened[d-1].Record == nil {
		return nil, fmt.Errorf("%w: descriptor %d is not open", ErrGlBadDesc, d)
	}
	g.use(g.opened[d-1].Record)
	return &g.opened[d-1], nil
}

// GlStore is [ECB.GlobStore] for an open format-2 global.
func (e *ECB) GlStore(d GlDescriptor, at int, data []byte) error {
	e.enter("store")
	g := e.globals()
	open, err := g.descriptor(d)
	if err == nil {
		g.store(open.Record, open.Name, 0, open.Size, at, data)
	}
	return err
}

// GlWrite is tpf_glWrite with TPF_GLALL. The global is on DASD when it returns,
// in any state, and stays open and locked (KP-76, KP-80, KP-83).
func (e *ECB) GlWrite(d GlDescriptor) error { return e.GlWritePart(d, 0, 1) }

// GlWritePart is [ECB.GlWrite] with TPF_GLPART. The length is a minimum, and in
// tpfsim the whole global is written.
func (e *ECB) GlWritePart(d GlDescriptor, offset, length int) error {
	e.enter("tpf_glWrite")
	g := e.globals()
	open, err := g.descriptor(d)
	switch {
	case err != nil:
		return err
	case offset < 0 || offset >= open.Size:
		return fmt.Errorf("%w: offset %d is outside the %d bytes of %s", ErrGlBadOffset, offset, open.Size, open.Name)
	case length < 1 || length > open.Size-offset:
		return fmt.Errorf("%w: %d bytes at offset %d do not lie in the %d of %s", ErrGlBadLength, length, offset, open.Size, open.Name)
	}
	return g.write(open)
}

func (g *globalAccess) write(open *openGlobal) error {
	switch r := open.Record; {
	case r.Deleted:
		g.close(open)
		return fmt.Errorf("%w: %s was deleted, and is now closed", ErrGlDeleted, r.Name)
	case !r.Keypointable && !r.Synchronizable:
		return fmt.Errorf("%w: %s is neither keypointable nor synchronizable", ErrGlNoUpdates, r.Name)
	case open.mode == GlRead:
		return fmt.Errorf("%w: %s is open for reading only", ErrGlBadOptions, r.Name)
	}
	g.file(open.Record)
	return nil
}

// GlClose is tpf_glClose: it frees the descriptor and the lock, even if the
// update fails. Exit closes what is left open, without an update (KP-81, KP-82).
func (e *ECB) GlClose(d GlDescriptor, option GlCloseOption) error {
	e.enter("tpf_glClose")
	g := e.globals()
	open, err := g.descriptor(d)
	switch {
	case err != nil:
		return err
	case option > GlUpdate:
		return fmt.Errorf("%w: there is no close option %d", ErrGlBadOptions, option)
	case option == GlUpdate:
		err = g.write(open)
	}
	g.close(open)
	return err
}

func (g *globalAccess) close(open *openGlobal) {
	if open.mode == GlReadWrite {
		g.release(open.Record)
	}
	*open = openGlobal{}
}
