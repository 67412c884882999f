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

// A journal is the system's operator: it hears what the machine tells the console.
type journal struct {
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

func (j *journal) dumped(dump *ecb.Dump) {
	j.dumps = keep(j.dumps, dump)
	j.system.log("dump", zap.Error(dump))
}

func (j *journal) deadlocked(report string) {
	j.deadlocks = keep(j.deadlocks, report)
	j.system.log("deadlock", zap.String("report", report))
}

func (j *journal) catastrophe() {
	if j.reIPL.Scheduled() {
		return
	}
	s := j.system
	j.reIPL.Fire = func() {
		if s.State() == keypoint.Norm { // KP-11
			s.ipl(softwareIPL, keypoint.Norm)
		} else {
			s.ipl(softwareIPL, keypoint.State1052)
		}
	}
	s.Kernel.After(0, &j.reIPL)
}

func (s *System) log(message string, detail zap.Field) {
	if logger := s.options.Logger; logger != nil {
		logger.Info(message, zap.Duration("at", s.Now()), detail)
	}
}

// Dumps gives the system errors so far, oldest first: at most the latest 1,000.
func (s *System) Dumps() []*ecb.Dump { return slices.Clone(s.journal.dumps) }

// Deadlocks gives a report of each cycle that the detector has found, oldest
// first: at most the latest 1,000.
func (s *System) Deadlocks() []string { return slices.Clone(s.journal.deadlocks) }
