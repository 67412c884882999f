package system

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/gammazero/deque"
	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/pool"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/cycle"
	"github.com/tpfsim/tpfsim/keypoint/global"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// Options say how to run a system. They are not part of what is simulated.
type Options struct {
	// Seed decides every draw. Equal input and seed give an equal run.
	Seed uint64
	// Dir is the folder that the system is stored in. A missing or empty one
	// gets a new system. Without it, the system lives in memory.
	Dir string
	// MustExist refuses a Dir that has no system yet.
	MustExist bool
	// ReadOnly writes nothing to Dir, which must have a system. Whatever changes is kept
	// in memory until the system is closed. Others may read the folder meanwhile.
	ReadOnly bool
	// Strict makes a write to a released block a system error, and notes the
	// source line of every call. It costs speed.
	Strict bool
	// Watchdog is how long, in wall time, a program may run without making a call
	// before it is named on standard error and the process ends. The default is
	// 10 seconds, and a negative one turns it off.
	Watchdog time.Duration
	// EventLimit bounds one Do, Settle or Advance, so that work that never ends is
	// an error. The default is 200 million events.
	EventLimit uint64
	// Logger hears of IPLs, dumps and the store's housekeeping. Nil means silence.
	Logger *zap.Logger

	files vfs.FS // stands in for the host's file system
	batch int    // bytes that the store gathers before it writes
	job   *importJob
}

func (o Options) withDefaults() Options {
	o.Watchdog = cmp.Or(o.Watchdog, 10*time.Second)
	o.EventLimit = cmp.Or(o.EventLimit, 200_000_000)
	return o
}

// ErrClosed is the error of using a system after [System.Close].
var ErrClosed = errors.New("the system is closed")

// A System is one simulated z/TPF system.
type System struct {
	*model

	// These parts last as long as the system.
	Kernel   *kernel.Kernel
	Layout   *layout.Map
	Store    store.Store
	Hardware *disk.Hardware
	Control  *cycle.Control

	// These are its memory, which each IPL replaces.
	Disk    *disk.Disk
	Holds   *hold.Table
	Pools   *pool.Directories
	Log     *scope.Log
	Machine *ecb.Machine
	Globals *global.Table

	// IsNew says that the system was made at this start, and not found in a folder or a snapshot.
	IsNew bool

	front    Front
	options  Options
	hooks    []hooks
	declared data.Declarations
	errorLog errorLog
	faults   []*kernel.Task
	planned  []PlannedFault
	crash    scope.Crash
	shared   []any

	boot     kernel.Task
	backlog  deque.Deque[ecb.Launch] // work that the state does not let in yet
	messages uint64                  // ever posted

	settingUp bool            // nothing may be stored yet, unless it can be undone
	undoable  *store.Undoable // the store, if data is to be loaded into a folder
	err       error           // why the system cannot go on
}

// New starts a system, and brings it to its configured state.
//
// A stored system restarts as after an IPL. It keeps the record types, data
// sets, globals and files that it has, and gains those that are new in c; one
// that c declares differently is refused.
func New(c Config, o Options) (*System, error) {
	c, err := c.WithData()
	if err != nil {
		return nil, err
	}
	m, err := compile(c)
	if err != nil {
		return nil, err
	}
	if o.Dir == "" && o.job == nil {
		return start(m, store.NewMemory(), c.declarations(), o, true)
	}
	var exported *data.Declarations
	if o.job != nil {
		exported, err = o.job.declarations()
	}
	if err != nil {
		return nil, err
	}
	stored, err := openStore(o)
	if err != nil {
		return nil, err
	}
	merged, err := mergeStored(stored, c)
	if err == nil && exported != nil {
		merged, err = merged.WithExport(*exported, !hasManifest(stored))
	}
	if err == nil {
		m, err = compile(c.withDeclarations(merged))
	}
	if err != nil {
		return nil, errors.Join(inFolder(o.Dir, err), stored.Close())
	}
	return start(m, stored, merged, o, true)
}

// openStore returns a store from which any load that was cut short has been undone.
func openStore(o Options) (stored store.Store, err error) {
	options := store.PebbleOptions{Create: !o.MustExist, Logger: o.Logger, Files: o.files, Batch: o.batch, UseDeltas: layout.InExtent}
	switch {
	case o.Dir == "":
		return store.NewMemory(), nil
	case o.ReadOnly:
		stored, err = store.OpenReadOnly(o.Dir, options)
	default:
		stored, err = store.OpenPebble(o.Dir, options)
	}
	if err != nil {
		return nil, err
	}
	if err := store.Undo(stored); err != nil {
		return nil, errors.Join(err, stored.Close())
	}
	return stored, nil
}

// start takes over a store, and closes it if it fails.
func start(m *model, stored store.Store, declared data.Declarations, o Options, setUp bool) (*System, error) {
	isNew, undoable := setUp && !hasManifest(stored), (*store.Undoable)(nil)
	if o.Dir != "" && (o.job != nil || isNew && len(m.config.Data) > 0) {
		undoable = store.NewUndoable(stored)
		stored = undoable
	}
	s := assemble(m, stored, declared, o)
	s.IsNew, s.undoable = isNew, undoable
	err := s.Settle()
	if err == nil && setUp {
		err = s.setUp()
	}
	s.settingUp = false
	if err == nil && s.undoable != nil {
		s.undoable.Keep()
	}
	if err == nil {
		err = s.Sync()
	}
	if err != nil {
		return nil, errors.Join(err, s.discard())
	}
	return s, nil
}

// assemble returns a system that is about to restart.
func assemble(m *model, stored store.Store, declared data.Declarations, o Options) *System {
	s := &System{model: m, options: o.withDefaults(), declared: declared, settingUp: true}
	s.Kernel, s.Layout, s.Store, s.Hardware = kernel.New(o.Seed), m.layout.ForSystem(), stored, disk.NewHardware(m.diskConfig())
	s.Control = cycle.New(s.Kernel, s.resumeInput)
	s.front.system, s.errorLog.system = s, s
	s.boot.Fire = s.redo
	for _, l := range m.layers {
		s.hooks = append(s.hooks, l(s))
	}
	s.Control.IPL(m.config.State)
	s.restart(0)
	return s
}

func (s *System) setUp() error {
	for _, h := range s.hooks {
		if h.setUp != nil {
			if err := h.setUp(); err != nil {
				return err
			}
		}
	}
	var err error
	if s.IsNew {
		err = s.populate()
	}
	if job := s.options.job; job != nil && err == nil {
		job.loaded, err = s.load(job.DataFile, job.mode, job.progress)
	}
	s.saveManifest()
	return err
}

// populate gives a new system its data, and runs its set-up.
func (s *System) populate() error {
	name := s.config.InitProgram
	if err := s.loadData(); err != nil || name == "" {
		return err
	}
	if err := s.DoProgram(name); err != nil {
		return fmt.Errorf("the set-up %s failed: %w", name, err)
	}
	return nil
}

// Sync returns once all that has landed on the simulated DASD would survive a
// failure of the host. In memory it does nothing.
func (s *System) Sync() error {
	s.store(true)
	return s.err
}

// store hands the host what an IPL at this instant could have left.
func (s *System) store(sync bool) {
	if s.err != nil || s.settingUp && s.undoable == nil || s.options.Dir == "" {
		s.fail(s.Store.Err())
		return
	}
	s.Machine.Rest()
	s.Pools.Save(s.Store)
	s.fail(s.Store.Commit(sync))
}

func (s *System) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Close ends the system, and discards the ECBs that are still waiting.
func (s *System) Close() error {
	if errors.Is(s.err, ErrClosed) {
		return nil
	}
	var err error
	if s.options.Dir != "" {
		err = cmp.Or(s.quiesce(), s.Sync())
	}
	return errors.Join(err, s.discard())
}

// quiesce lets the work in flight end, and everything land.
func (s *System) quiesce() error {
	s.Control.StayIn1052()
	if err := s.Settle(); err != nil || s.State() == keypoint.State1052 {
		return err
	}
	return s.Cycle(keypoint.State1052)
}

func (s *System) discard() error {
	s.err = ErrClosed
	s.Control.IPL(keypoint.Restart)
	if s.Machine != nil {
		s.Machine.Stop()
	}
	return s.Store.Close()
}

// Config returns the system's configuration, with its defaults and with what a stored system
// had declared before.
func (s *System) Config() Config { return s.config }
