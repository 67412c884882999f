package ecb

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/hold"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
)

// Filec writes a level's block to the record that its FARW names, and takes the
// block away. Finds see the new image at once, but the program never learns
// when it lands (DASD-68 to DASD-70). It takes [GDS] and [NoTag].
func (e *ECB) Filec(ref Ref, flags ...Flag) {
	e.enter("filec")
	e.file(ref, e.options(flags, GDS|NoTag), disk.AnyCopy)
}

// Filnc is [ECB.Filec] that keeps the block, which is usable again after
// [ECB.Waitc] (DASD-71).
func (e *ECB) Filnc(ref Ref, flags ...Flag) {
	e.enter("filnc")
	e.file(ref, e.options(flags, GDS|NoTag)|NoRelease, disk.AnyCopy)
}

// Filuc is [ECB.Filec] that then unholds the record. Outside a commit scope, an ECB
// that waits for the hold gets the record with no read (DASD-129).
func (e *ECB) Filuc(ref Ref, flags ...Flag) {
	e.enter("filuc")
	e.file(ref, e.options(flags, GDS|NoTag)|Unhold, disk.AnyCopy)
}

// FileRecord is file_record_ext: it fills the FARW and files. It fills as
// [ECB.FindRecord] does, and takes [GDS], [NoTag], and [Unhold] or
// [NoRelease] (DASD-72).
func (e *ECB) FileRecord(ref Ref, farw FARW, flags ...Flag) {
	e.enter("file_record")
	options := e.options(flags, GDS|NoTag|Unhold|NoRelease)
	if options.has(Unhold) && options.has(NoRelease) {
		e.fail(badParameter, "file_record takes Unhold or NoRelease, not both")
	}
	e.fillFARW(ref, farw)
	e.file(ref, options, disk.AnyCopy)
}

// Filsc is [ECB.Filec] through the module of the prime copy or, with
// [Duplicate], of the other. The two copies of a record never differ here.
func (e *ECB) Filsc(ref Ref, flags ...Flag) {
	e.enter("filsc")
	e.file(ref, 0, e.singleCopy(flags))
}

// Unfrc unholds the record that a level's FARW names, whichever level held it
// (DASD-74). In a commit scope, others get the record only when the root ends
// (TX-26). With [GDS] it is unfrc_ext with FIND_GDS.
func (e *ECB) Unfrc(ref Ref, flags ...Flag) {
	e.enter("unfrc")
	e.unhold(e.heldTarget(e.slot(ref), e.options(flags, GDS)))
}

// Rcunc is [ECB.Unfrc] that also releases the level's block (DASD-85).
func (e *ECB) Rcunc(ref Ref, flags ...Flag) {
	e.enter("rcunc")
	s := e.occupiedSlot(ref, releaseEmpty)
	e.unhold(e.heldTarget(s, e.options(flags, GDS)))
	s.release()
}

func (e *ECB) heldTarget(s *slot, options Flag) dasd.Address {
	a, section := e.target(s, options)
	if section == nil {
		e.fail(notHeld, "%s", s.whyInvalid(options))
	}
	e.checkHeld(a, notHeld)
	return a
}

func (e *ECB) checkHeld(a dasd.Address, cause Cause) {
	holds := e.machine.parts.Holds
	if holds.Level(&e.owner, a) == hold.ECBLevel {
		return
	}
	switch holder := holds.Holder(a); holder {
	case nil:
		e.fail(cause, "%s is not held", e.name(a))
	case &e.owner:
		e.fail(cause, "%s was already unheld in this commit scope", e.name(a))
	default:
		e.fail(cause, "%s is held by %s (ECB %d), not by this ECB", e.name(a), holder.Program, holder.ECB)
	}
}

func (e *ECB) unhold(a dasd.Address) { e.machine.parts.Holds.Unhold(&e.owner, a) }

func (e *ECB) file(ref Ref, options Flag, c disk.Copy) {
	s := e.occupiedSlot(ref, fileEmpty)
	a := e.checkFile(s, options)
	if !options.has(NoTag) {
		e.stamp(s.block)
	}
	request := disk.Request{Address: a, ECB: e.entry.ID, Copy: c}
	s.detail, s.address = 0, a
	if options.has(NoRelease) {
		request.Done = s
	}
	result := e.write(request, s.block)
	if options.has(NoRelease) {
		s.startIO()
		switch result {
		case disk.Started:
			e.expectIO()
		case disk.Failed:
			s.detail = ErrHardware
		case disk.Finished:
		}
		return
	}
	if result == disk.Failed {
		e.warnHardware(a)
	}
	s.release()
	if options.has(Unhold) {
		e.handOver(a, result != disk.Failed)
	}
}

// handOver unholds a record that has just been filed, and lets an ECB that waits
// for it have a copy with no read (DASD-129).
func (e *ECB) handOver(a dasd.Address, filed bool) {
	m := e.machine
	if filed {
		m.handingOver = a
	}
	e.unhold(a)
	m.handingOver = 0
}

// HandsOver reports whether a filuc is unholding a record at this moment.
func (m *Machine) HandsOver(a dasd.Address) bool { return m.handingOver == a }

// write files an image in the active scope if it belongs there, and otherwise on DASD.
func (e *ECB) write(r disk.Request, image Block) disk.Result {
	e.machine.parts.Kernel.UseBlock(image)
	e.announceRecord(event.File, r.Address, image.ID())
	if r.Address == e.unfiled.Address {
		e.unfiled = FARW{}
	}
	if !e.scopes.Active() || !layout.Online(r.Address) {
		return e.machine.parts.Disk.Write(r, image)
	}
	if err := e.scopes.File(r.Address, image); err != nil {
		e.fail(commitBuffers, "%v; commit sooner, or raise commit_buffers", err)
	}
	return disk.Finished
}

// checkFile makes the checks of a file call (DASD-63 to DASD-66), and returns the address.
func (e *ECB) checkFile(s *slot, options Flag) dasd.Address {
	a, section := e.target(s, options)
	if section == nil {
		e.fail(fileInvalid, "%s", s.whyInvalid(options))
	}
	e.checkOpen(s, options)
	if options.has(Unhold) {
		e.checkHeld(a, fileNotHeld)
	}
	ids := e.machine.parts.Layout
	switch {
	case dasd.Size(len(s.block)) != section.Size:
		e.fail(fileSize, "the block on %v has %d bytes, but %s has %d", s.ref, len(s.block), e.name(a), section.Size)
	case s.farw.ID != s.block.ID() && (s.farw.ID != 0 || !options.has(GDS)):
		e.fail(fileRecordID, "the FARW of %v has record ID %s, but the block has %s", s.ref, ids.IDName(s.farw.ID), ids.IDName(s.block.ID()))
	case s.farw.RCC != 0 && s.farw.RCC != s.block.RCC():
		e.fail(fileRCC, "the FARW of %v has RCC %d, but the block has %d", s.ref, s.farw.RCC, s.block.RCC())
	}
	return a
}

// A programTag is the first four characters of a program's name, encoded.
type programTag struct {
	program string
	encoded [4]byte
}

// stamp puts the program's tag in a header (DASD-67).
func (e *ECB) stamp(b Block) {
	if tag := &e.tag; tag.program != e.program || e.program == "" {
		tag.program = e.program
		for i := range tag.encoded {
			c := byte(' ')
			if i < len(e.program) {
				c = e.program[i]
			}
			tag.encoded[i], _ = e.machine.parts.Layout.Page.EncodeRune(rune(c))
		}
	}
	*(*[4]byte)(b.Stamp()) = e.tag.encoded
}
