package system

import (
	"slices"

	"go.uber.org/zap"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
)

// maxKept bounds the dumps, and the deadlock reports, that a system keeps.
const maxKept = 1000

// An errorLog keeps the dumps and deadlocks that the machine reports, and starts the IPL
// after a catastrophic error.
type errorLog struct {
	system    *System
	dumps     []*ecb.Dump
	deadlocks []string
	reIPL     kernel.Task
}

func keep[T any](latest []T, item T) []T {
	if len(latest) == maxKept {
		latest = latest[1:]
	}
	return append(latest, item)
}

func (l *errorLog) dumped(dump *ecb.Dump) {
	l.dumps = keep(l.dumps, dump)
	l.system.log("dump", zap.Error(dump))
}

func (l *errorLog) deadlocked(report string) {
	l.deadlocks = keep(l.deadlocks, report)
	l.system.log("deadlock", zap.String("report", report))
}

func (l *errorLog) catastrophe() {
	if l.reIPL.Scheduled() {
		return
	}
	s := l.system
	l.reIPL.Fire = func() {
		if s.State() == keypoint.Norm { // KP-11
			s.ipl(softwareIPL, keypoint.Norm)
		} else {
			s.ipl(softwareIPL, keypoint.State1052)
		}
	}
	s.Kernel.After(0, &l.reIPL)
}

func (s *System) log(message string, detail zap.Field) {
	if logger := s.options.Logger; logger != nil {
		logger.Info(message, zap.Duration("at", s.Now()), detail)
	}
}

// Dumps returns the system errors so far, oldest first: at most the latest 1,000.
func (s *System) Dumps() []*ecb.Dump { return slices.Clone(s.errorLog.dumps) }

// Deadlocks returns a report of each cycle that the detector has found, oldest
// first: at most the latest 1,000.
func (s *System) Deadlocks() []string { return slices.Clone(s.errorLog.deadlocks) }
