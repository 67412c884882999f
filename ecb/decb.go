package ecb

import (
	"errors"
	"slices"
	"unicode/utf8"
)

// Errors of the DECB calls.
var (
	ErrDuplicateName = errors.New("the name is already in use")
	ErrNoSuchDECB    = errors.New("no DECB has that name")
)

const decbNameLen = 16

// A DECB is a data event control block: one more level, whose FARW can hold an
// 8-byte file address (ECB-15).
type DECB struct {
	name string
	slot *slot // nil once released
}

func (d *DECB) String() string {
	if d == nil || d.name == "" {
		return "an unnamed DECB"
	}
	return "DECB " + d.name
}

func (d *DECB) validIn(e *ECB) bool { return d != nil && d.slot != nil && d.slot.ecb == e }

func (d *DECB) slotIn(e *ECB) *slot {
	if !d.validIn(e) {
		e.fail(badDECB, "%v is not a DECB that this ECB has in use", d)
	}
	return d.slot
}

// CreateDECB is tpf_decb_create. The name has at most 16 characters, or is
// empty for an unnamed DECB. For a name in use the error is [ErrDuplicateName] (ECB-18).
func (e *ECB) CreateDECB(name string) (*DECB, error) {
	e.enter("tpf_decb_create")
	if utf8.RuneCountInString(name) > decbNameLen {
		e.fail(badParameter, "the DECB name %q is longer than %d characters", name, decbNameLen)
	}
	if e.decb(name) != nil {
		return nil, ErrDuplicateName
	}
	e.charge(decbCost)
	d := &DECB{name: name}
	d.slot = newSlot(e, d)
	e.decbs = append(e.decbs, d)
	return d, nil
}

// retire takes a DECB's slot away, so that a pointer that was kept leads nowhere.
func (d *DECB) retire() {
	s := d.slot
	d.slot, s.contents, s.detached, s.busy = nil, contents{}, nil, false
}

func (e *ECB) decb(name string) *DECB {
	if name == "" {
		return nil
	}
	for _, d := range e.decbs {
		if d.name == name {
			return d
		}
	}
	return nil
}

// LocateDECB is tpf_decb_locate. It returns the DECB with a name, or [ErrNoSuchDECB].
func (e *ECB) LocateDECB(name string) (*DECB, error) {
	e.enter("tpf_decb_locate")
	if d := e.decb(name); d != nil {
		return d, nil
	}
	return nil, ErrNoSuchDECB
}

// ValidateDECB is tpf_decb_validate. It reports whether the ECB has d in use.
func (e *ECB) ValidateDECB(d *DECB) bool {
	e.enter("tpf_decb_validate")
	return d.validIn(e)
}

// ReleaseDECB is tpf_decb_release. The DECB must have no block, attached or
// detached, and no I/O (ECB-21).
func (e *ECB) ReleaseDECB(d *DECB) {
	e.enter("tpf_decb_release")
	if s := e.idleSlot(d); s.block != nil || len(s.detached) > 0 {
		e.fail(decbInUse, "%v still has a block", d)
	}
	i := slices.Index(e.decbs, d)
	e.decbs = slices.Delete(e.decbs, i, i+1)
	d.retire()
	e.storage -= decbCost
}

// SwapBlock is tpf_decb_swapblk. It exchanges the blocks of a DECB and a level,
// and leaves their FARWs (ECB-22).
func (e *ECB) SwapBlock(d *DECB, level Level) {
	e.enter("tpf_decb_swapblk")
	first, second := e.idleSlot(d), e.idleSlot(level)
	first.block, second.block = second.block, first.block
}
