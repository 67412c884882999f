package ecb

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/internal/cpu"
	"github.com/tpfsim/tpfsim/internal/event"
)

// An IOStatus is a level's detail error byte (CE1SUD), or the ECB's gross one
// (CE1SUG). One that is not zero is an error, and [errors.Is] tests its bits.
type IOStatus uint8 //nolint:errname // a status byte, which is no error when it is zero

// What can go wrong with I/O (ECB-11, ECB-12). A deadlock is posted together
// with a hardware error, as X'81' (DASD-94).
const (
	ErrHardware       IOStatus = 0x80
	ErrRecordID       IOStatus = 0x40
	ErrRCC            IOStatus = 0x20
	ErrInvalidAddress IOStatus = 0x02
	ErrDeadlock       IOStatus = 0x01
)

// Is reports whether the status has all the bits of a target.
func (s IOStatus) Is(target error) bool {
	bits, ok := target.(IOStatus)
	return ok && bits != 0 && s&bits == bits
}

func (s IOStatus) Error() string {
	var causes []string
	add := func(bit IOStatus, cause string) {
		if s&bit != 0 {
			causes = append(causes, cause)
		}
	}
	add(ErrDeadlock, "deadlock")
	if s&ErrDeadlock == 0 {
		add(ErrHardware, "hardware error")
	}
	add(ErrRecordID, "record ID mismatch")
	add(ErrRCC, "record code check mismatch")
	add(ErrInvalidAddress, "invalid file address")
	return strings.TrimSpace(fmt.Sprintf("%s (X'%02X')", strings.Join(causes, ", "), uint8(s)))
}

// Detail returns a level's detail error byte: how its latest I/O ended. It is a system
// error while that I/O still needs a waitc.
func (e *ECB) Detail(ref Ref) IOStatus {
	e.checkRunning()
	return e.idleSlot(ref).detail
}

// Gross returns the OR of the detail bytes that the latest wait covered (ECB-13).
func (e *ECB) Gross() IOStatus { return e.gross }

// Waitc waits for all the ECB's I/O, other than writes that took the block
// away. Its error is the gross [IOStatus] (ECB-72 to ECB-74).
func (e *ECB) Waitc() error {
	e.enter("waitc")
	return e.awaitIO()
}

func (e *ECB) awaitIO() error {
	if e.startedIO || e.pendingIO > 0 {
		e.giveUpControl()
		e.noteIOCause()
		if e.pendingIO == 0 && e.machine.parts.Kernel.Choosing() {
			e.yieldAsIfWaiting(event.IO)
		}
	}
	for e.pendingIO > 0 {
		phase := event.IO
		if len(e.owner.Requests()) > 0 {
			e.startHoldWait()
			phase = event.Hold
		}
		e.vacate(phase)
		e.resumed(e.thread.Suspend())
	}
	e.startedIO, e.ioCause, e.gross, e.extentStatus = false, cpu.ByIO, e.extentStatus, 0
	for _, s := range e.unwaited {
		s.busy = false
		e.gross |= s.detail
	}
	covered := e.unwaited
	e.unwaited = e.unwaited[:0]
	if e.gross == 0 {
		return nil
	}
	for _, s := range covered {
		if s.detail == ErrHardware {
			e.warnHardware(s.address)
		}
	}
	return e.gross
}

// startIO marks a slot as needing a waitc (ECB-14).
func (s *slot) startIO() {
	s.busy, s.detail = true, 0
	s.ecb.unwaited = append(s.ecb.unwaited, s)
}

func (e *ECB) expectIO() {
	e.pendingIO++
	e.startedIO, e.ioCall = true, e.calls
}

// noteIOCause notes if the I/O that the ECB is about to wait for is all from earlier
// calls, and so may have ended by now.
func (e *ECB) noteIOCause() {
	if e.ioCall != e.calls {
		e.ioCause = cpu.ByEarlierIO
	}
}

// Complete is called when the slot's I/O has ended.
func (s *slot) Complete() { s.ecb.ioEnded() }

func (e *ECB) ioEnded() {
	e.pendingIO--
	if e.phase == event.Hold && len(e.owner.Requests()) == 0 {
		e.owner.Stalled = false
		if e.pendingIO > 0 {
			e.setPhase(event.IO)
		}
	}
	if e.pendingIO == 0 && (e.phase == event.IO || e.phase == event.Hold) {
		e.wake()
	}
}
