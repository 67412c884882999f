package global

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/keypoint"
)

// A SystemKeypoint holds what operator commands have set, for restart to read
// (KP-84). It is stored as TOML, and is part of the stored format.
type SystemKeypoint struct {
	// UpdatedBy is the command that last changed it (KP-85).
	UpdatedBy string `toml:"updated_by"`
	// NoDeadlockDetection is the system switch that ZSYSG sets (DASD-99).
	NoDeadlockDetection bool `toml:"no_deadlock_detection"`
	// Definitions take the place of configured format-2 globals of the same name.
	Definitions []Definition `toml:"global"`
}

// A Definition is a format-2 global as the operator last left it.
type Definition struct {
	keypoint.Global
	Slot    int  `toml:"slot"`
	Deleted bool `toml:"deleted"`
}

// firstOperatorSlot lies above every configured global, however many are added later.
const firstOperatorSlot = 1 << 20

func (t *Table) readSystemKeypoint() error {
	record, found := t.disk.Visible(layout.KeypointArea.Address(0))
	if !found {
		return nil
	}
	const damaged = "the system keypoint is damaged"
	document, err := settings.Parse(damaged, string(record.Data))
	if err == nil {
		err = document.Bind(&t.system)
	}
	for _, d := range t.system.Definitions {
		if d.Size < 0 || d.Size > keypoint.MaxGlobalSize {
			return fmt.Errorf("%s: %w", damaged, checkSize(d.Size))
		}
	}
	return err
}

// System returns the memory copy of the system keypoint.
func (t *Table) System() SystemKeypoint { return t.system }

func (t *Table) fileSystemKeypoint(by string) {
	t.system.UpdatedBy = by
	t.disk.Harden(layout.KeypointArea.Address(0), 0, []byte(settings.Format(t.system)), nil)
}

// SetDeadlockDetection records the switch, so that it outlasts an IPL.
func (t *Table) SetDeadlockDetection(on bool, by string) {
	t.system.NoDeadlockDetection = !on
	t.fileSystemKeypoint(by)
}

// note puts a format-2 global's present definition in the memory copy.
func (t *Table) note(r *Record) {
	t.system.Definitions = append(slices.DeleteFunc(t.system.Definitions, func(d Definition) bool { return d.Name == r.Name }),
		Definition{Global: r.Global, Slot: r.slot(), Deleted: r.Deleted})
}

func (r *Record) slot() int { return int(r.Address - layout.GlobalArea.Address(0)) }

// Define adds a format-2 global, which has no size until it is initialized (KP-108).
func (t *Table) Define(g keypoint.Global, by string) error {
	switch {
	case t.format2[g.Name] != nil:
		return fmt.Errorf("%s is already defined", g.Name)
	case len(t.system.Definitions) >= maxGlobals:
		return fmt.Errorf("the system keypoint has room for %d globals", maxGlobals)
	}
	if err := checkName(g.Name); err != nil {
		return err
	}
	slot := firstOperatorSlot
	for _, d := range t.system.Definitions {
		slot = max(slot, d.Slot+1)
	}
	g.Format, g.Size = 2, 0
	t.format2[g.Name] = newRecord(g, slot)
	t.Redefined(t.format2[g.Name], by)
	return nil
}

// Redefined files a change to the attributes of a format-2 global.
func (t *Table) Redefined(r *Record, by string) {
	t.note(r)
	t.fileSystemKeypoint(by)
}

// Delete removes a format-2 global. Its file copy is left alone (KP-79).
func (t *Table) Delete(r *Record, by string) {
	r.Deleted = true
	delete(t.format2, r.Name)
	t.Redefined(r, by)
}

// Initialize gives a format-2 global a size and contents, in memory and on DASD
// (KP-106). To an ECB that has it open, a new size is as if it were deleted.
func (t *Table) Initialize(r *Record, size int, contents []byte, by string) error {
	if err := cmp.Or(checkSize(size), t.checkRoom(size-r.Size)); err != nil {
		return err
	}
	image := make([]byte, size)
	copy(image, contents)
	if size != r.Size {
		resized := r.Global
		resized.Size, r.Deleted = size, true
		r = newRecord(resized, r.slot())
		t.format2[r.Name] = r
	}
	r.Store(0, image)
	t.note(r)
	// The contents land first, so that no restart finds the new size with old data.
	t.File(r, 0, disk.CompletionFunc(func() { t.fileSystemKeypoint(by) }))
	return nil
}

func (t *Table) checkRoom(more int) error {
	for _, r := range t.All() {
		more += r.Size
	}
	if more > maxBytes {
		return errTooMuchMemory
	}
	return nil
}
