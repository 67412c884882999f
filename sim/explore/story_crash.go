package explore

import (
	"slices"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/explore/internal/trace"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// noteGlobal keeps the list of globals whose memory is ahead of their file copy.
func (s *story) noteGlobal(e *trace.Entry) {
	switch e.Kind {
	case event.GlobalStore, event.GlobalChange:
		if !slices.Contains(s.unkeypointed, e.Address) {
			s.unkeypointed = append(s.unkeypointed, e.Address)
		}
	case event.Keypoint:
		s.unkeypointed = slices.DeleteFunc(s.unkeypointed, func(a dasd.Address) bool { return a == e.Address })
	}
}

// tellIPL adds an IPL, and the changes to globals that it takes.
func (s *story) tellIPL(e *event.Event) {
	s.narrator.Hear(e)
	s.narrator.Flush()
	s.ipl = s.rows[len(s.rows)-1]
	for _, a := range s.unkeypointed {
		s.narrator.Say(s.layout.Name(a) + " was changed and never keypointed, so the change is lost")
	}
	s.unkeypointed = nil
}

// noteLanding adds to the IPL's row whether the writes to a record had landed.
func (s *story) noteLanding(e *trace.Entry) {
	sentence := s.notLanded(e.Address)
	if e.Flag {
		sentence = s.name(e.Address) + " landed"
	}
	s.ipl.Effects = append(s.ipl.Effects, narrate.Effect{Object: sentence})
}

func (s *story) notLanded(a dasd.Address) string { return s.name(a) + " did not land" }

func (s *story) name(a dasd.Address) string {
	if layout.LogArea.Has(a) {
		return "the recovery log"
	}
	return s.layout.Name(a)
}

// tellStage adds what became of commits in an IPL. A record that restart redid is no
// cause of anything, so it is taken off the list of those that did not land.
func (s *story) tellStage(e *event.Event) {
	switch stage := e.Note.(commit.Event); stage.Kind {
	case commit.Dropped:
		s.narrator.Hear(e)
	case commit.Redone:
		s.narrator.Hear(e)
		for _, a := range stage.Records {
			s.ipl.Effects = slices.DeleteFunc(s.ipl.Effects, func(e narrate.Effect) bool { return e.Object == s.notLanded(a) })
		}
	default:
	}
}
