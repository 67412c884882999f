package ecb

import (
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// FilkwOptions are the options of [ECB.Filkw], added together.
type FilkwOptions uint8

// The options (KP-42 to KP-45).
const (
	FilkwRestore   FilkwOptions = 1 << iota // go back to the protection of working storage
	FilkwNoRestore                          // leave protection as it is, as no option does too
	FilkwField                              // some of the tags name fields
)

const maxFilkwTags = 8

// Filkw is tpf_filkw: it keypoints 1 to 8 format-1 records, or with [FilkwField]
// the records that hold the fields named. They are on DASD when it returns, so
// other ECBs may run meanwhile (KP-38 to KP-47).
//
// In 1052 state it only marks them. They are filed, as they then stand, by
// [ECB.Glouc] without tags, by [ECB.GloucAll] or by a cycle up; an IPL before
// that loses the request (KP-48 to KP-55).
func (e *ECB) Filkw(options FilkwOptions, tags ...string) {
	e.enter("tpf_filkw")
	const both = FilkwRestore | FilkwNoRestore
	switch {
	case options&^(both|FilkwField) != 0:
		e.fail(badParameter, "tpf_filkw takes FILKW_RESTORE, FILKW_NO_RESTORE and FILKW_FIELD, and no other option")
	case options&both == both:
		e.fail(filkwConflict, "tpf_filkw takes FILKW_RESTORE or FILKW_NO_RESTORE, not both")
	case len(tags) < 1 || len(tags) > maxFilkwTags:
		e.fail(badFilkw, "tpf_filkw takes 1 to %d tags, not %d", maxFilkwTags, len(tags))
	}
	g := e.globals()
	records := g.recordsOf(tags, options&FilkwField != 0)
	if options&FilkwRestore != 0 {
		g.Key = global.WorkingStorage
	}
	g.request(records...)
}

// recordsOf returns, once each, the records that tags name or lie in.
func (g *globalAccess) recordsOf(tags []string, fieldsToo bool) (records []*global.Record) {
	for _, tag := range tags {
		t := g.tag(tag)
		if t.IsField && !fieldsToo {
			g.ecb.fail(fieldNotAllowed, "%s is a field of %s; add FILKW_FIELD, or name the record", tag, t.Name)
		}
		if !slices.Contains(records, t.Record) {
			records = append(records, t.Record)
		}
	}
	return records
}

// GlobKeypoint keypoints one format-1 record, or that of a field, as [ECB.Filkw]
// does, and leaves protection alone (KP-56).
func (e *ECB) GlobKeypoint(tag string) {
	e.enter("glob_keypoint")
	g := e.globals()
	g.request(g.tag(tag).Record)
}

// Glouc keypoints format-1 records as [ECB.Filkw] does, and leaves protection
// alone (KP-52). Without tags it files the records that are marked, in 1052
// state too (KP-49, KP-54).
func (e *ECB) Glouc(tags ...string) {
	e.enter("glouc")
	if g := e.globals(); len(tags) > 0 {
		g.request(g.recordsOf(tags, true)...)
	} else {
		g.file(g.Marked()...)
	}
}

// GloucAll is GLOUC ALL: it files every keypointable format-1 record, marked or
// not, in 1052 state too (KP-50, KP-54).
func (e *ECB) GloucAll() {
	e.enter("glouc")
	g := e.globals()
	g.file(slices.DeleteFunc(g.Format1(), func(r *global.Record) bool { return !r.Keypointable })...)
}

// request marks records, and files them unless keypointing is put off.
func (g *globalAccess) request(records ...*global.Record) {
	g.file(g.ecb.machine.parts.Cycle.RequestKeypoint(records)...)
}

// file writes records, and waits until they have landed.
func (g *globalAccess) file(records ...*global.Record) {
	io := &globalIO{ecb: g.ecb, left: len(records)}
	for _, r := range records {
		g.File(r, g.ecb.entry.ID, io)
	}
	io.await()
}

// globalIO is I/O that the control program does for an ECB. Waiting for it is no
// waitc: the ECB keeps its key, and its own I/O stays outstanding.
type globalIO struct {
	ecb  *ECB // nil once it no longer waits
	left int
}

func (io *globalIO) Complete() {
	io.left--
	if io.left == 0 && io.ecb != nil && io.ecb.phase == event.IO {
		io.ecb.wake()
	}
}

func (io *globalIO) await() {
	e := io.ecb
	defer func() { io.ecb = nil }() // a forced exit does not wait for the rest
	for io.left > 0 {
		e.busy, e.busyCalls = 0, 0
		e.wait(event.IO)
	}
}
