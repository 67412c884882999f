package api

import (
	"encoding/binary"
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/include"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
)

const (
	globOK           = 0 // C: GLOB_RC_OK
	globLengthError  = 1 // C: GLOB_RC_LENGTH_ERROR
	globRangeError   = 2 // C: GLOB_RC_RANGE_ERROR
	globOverlapError = 5 // C: GLOB_RC_OVERLAP_ERROR

	globalModify   = 1 // C: GLOBAL_MODIFY
	globalUpdate   = 2 // C: GLOBAL_UPDATE
	globalLock     = 3 // C: GLOBAL_LOCK
	globalUnlock   = 4 // C: GLOBAL_UNLOCK
	globalCopy     = 5 // C: GLOBAL_COPY
	globalKeypoint = 6 // C: GLOBAL_KEYPOINT
	globalSync     = 7 // C: GLOBAL_SYNC

	keyGlobal1          = 1 // C: TPF_GLOBAL1
	keyGlobal2          = 2 // C: TPF_GLOBAL2
	keyGlobal3          = 3 // C: TPF_GLOBAL3
	keyFormat2Protect   = 4 // C: TPF_GLOBAL_FORMAT2_PROTECT
	keyFormat2Unprotect = 5 // C: TPF_GLOBAL_FORMAT2_UNPROTECT

	filkwRestore   = 0x1 // C: FILKW_RESTORE
	filkwNoRestore = 0x2 // C: FILKW_NO_RESTORE
	filkwField     = 0x4 // C: FILKW_FIELD

	// filkwEnd is what the macro tpf_filkw puts after the tags.
	filkwEnd     = -1
	maxFilkwArgs = 64
)

var globalKeys = [...]ecb.GlobalKey{
	keyGlobal1:          ecb.Global1,
	keyGlobal2:          ecb.Global2,
	keyGlobal3:          ecb.Global3,
	keyFormat2Protect:   ecb.GlobalFormat2Protect,
	keyFormat2Unprotect: ecb.GlobalFormat2Unprotect,
}

var globalCalls = calls{
	"glob": func(c *state) uint64 {
		t := c.tag(0)
		c.ecb.UseGlob(t.name)
		return c.globResult(t)
	},
	"glob_lock": func(c *state) uint64 {
		t := c.tag(0)
		c.mustLock(t, c.ecb.GlobLock(t.name))
		return c.globResult(t)
	},
	"glob_sync":     onTag((*ecb.ECB).GlobSync),
	"glob_unlock":   onTag((*ecb.ECB).GlobUnlock),
	"glob_keypoint": onTag((*ecb.ECB).GlobKeypoint),
	"glob_modify":   globCopy((*ecb.ECB).GlobModify),
	"glob_update":   globCopy((*ecb.ECB).GlobUpdate),
	"global":        globalAction,
	"tpf_glmod":     void(func(c *state) { c.ecb.Glmod(globalKeys[c.intUpTo(0, len(globalKeys)-1, "a key")]) }),
	"keyrc":         void(func(c *state) { c.ecb.Keyrc() }),
	"__tpf_filkw":   void(filkw),
}

func onTag(call func(*ecb.ECB, string)) function {
	return void(func(c *state) { call(c.ecb.ECB, c.tag(0).name) })
}

// mustLock ends an ECB that lost a deadlock over a lock, since in C the call has no error return.
func (c *state) mustLock(t tag, err error) {
	if err != nil {
		c.ecb.Fail(ecb.DumpDeadlock, "%s could not lock %s: %v", c.calling, t.name, err)
	}
}

// globResult returns a field's address, or that of a record's directory slot (KP-26).
func (c *state) globResult(t tag) uint64 {
	if t.IsField {
		return c.addressOf(t)
	}
	g := c.mapGlobal(t.Record, t.address)
	if g.slot == nil {
		g.slot = c.process.Map("the directory slot of "+t.Name, binary.BigEndian.AppendUint64(nil, g.object.Addr()))
		c.space.Protect(g.slot, memory.Read)
	}
	return g.slot.Addr()
}

func globCopy(call func(*ecb.ECB, string, int, []byte) error) function {
	return func(c *state) uint64 {
		t := c.tag(0)
		at := int(c.arg(1) - c.addressOf(t))
		// One byte too many is enough for the call to refuse.
		length := min(max(c.int(3), 0), t.Len()+1)
		var source []byte
		if length <= t.Len()-at {
			source = c.bytes(c.arg(2), length)
		}
		switch err := call(c.ecb.ECB, t.name, at, source); {
		case errors.Is(err, ecb.ErrGlobRange):
			return globRangeError
		case errors.Is(err, ecb.ErrGlobOverlap):
			return globOverlapError
		case err != nil:
			return globLengthError
		}
		return globOK
	}
}

func globalAction(c *state) uint64 {
	t, e := c.tag(0), c.ecb
	switch c.int(1) {
	case globalModify:
		_ = e.Global(t.name, ecb.GlobalModify, c.bytes(c.arg(2), t.Len())) // only a lock can fail
	case globalUpdate:
		_ = e.Global(t.name, ecb.GlobalUpdate, c.bytes(c.arg(2), t.Len()))
	case globalLock:
		c.mustLock(t, e.Global(t.name, ecb.GlobalLock, nil))
	case globalUnlock:
		_ = e.Global(t.name, ecb.GlobalUnlock, nil)
	case globalCopy:
		c.ecb.UseGlob(t.name)
		c.space.Move(c.arg(2), c.addressOf(t), uint64(t.Len()))
	case globalKeypoint:
		e.GlobKeypoint(t.name)
	case globalSync:
		e.GlobSync(t.name)
	default:
		c.failArgument(1, "the actions that start with GLOBAL_")
	}
	return c.addressOf(t)
}

func filkw(c *state) {
	var options ecb.FilkwOptions
	bits := c.int(0)
	for bit, option := range map[int]ecb.FilkwOptions{filkwRestore: ecb.FilkwRestore, filkwNoRestore: ecb.FilkwNoRestore, filkwField: ecb.FilkwField} {
		if bits&bit != 0 {
			options |= option
			bits &^= bit
		}
	}
	if bits != 0 {
		c.failArgument(0, "the sums of FILKW_RESTORE, FILKW_NO_RESTORE and FILKW_FIELD")
	}
	end := 1
	for end < maxFilkwArgs && c.int(end) != filkwEnd {
		end++
	}
	first := 1
	if count := c.int(1); count >= 0 && count < include.MinTag {
		first = 2
		if count > end-first {
			c.ecb.Fail(badParameter, "tpf_filkw was told of %d tags, but given %d", count, end-first)
		}
		end = first + count
	}
	var tags []string
	for arg := first; arg < end; arg++ {
		tags = append(tags, c.tag(arg).name)
	}
	c.ecb.Filkw(options, tags...)
}
