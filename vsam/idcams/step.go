package idcams

import (
	"fmt"
	"strings"
	"sync"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

// A step is one execution of IDCAMS: a deck, and its condition codes (VS-124).
type step struct {
	*run
	exec   *jcl.Step // nil outside a job
	file   string    // that the cards came from
	cards  []deck.Card
	listed int          // how many cards the listing has shown
	plan   func() *plan // of its commands; nil if it has none

	lastCC Code
	maxCC  outcome
}

// commands runs a deck.
func (r *run) commands(exec *jcl.Step, file string, cards []deck.Card) outcome {
	statements := r.parse(cards)
	s := &step{run: r, exec: exec, file: file, cards: cards}
	s.plan = sync.OnceValue(func() *plan { return newPlan(r.actionsOfDeck(exec, statements)) })
	r.listing.printLine("IDCAMS  SYSTEM SERVICES\n")
	if len(statements) == 0 {
		r.listing.printLine("         there are no commands in %s", file)
	}
	s.statements(statements, true)
	if s.maxCC.code == Severe {
		r.listing.printLine("IDC3207I REMAINDER OF COMMAND INPUT STREAM IGNORED")
	} else if len(cards) > 0 {
		s.echo(cards[len(cards)-1].Line)
	}
	r.listing.printLine("IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS %d", s.maxCC.code)
	return s.maxCC
}

func (r *run) parse(cards []deck.Card) []deck.Statement {
	for i := range cards {
		cards[i].Wide = r.Wide
	}
	return deck.Parse(cards)
}

// echo lists the cards up to a line, and says what the margins cut from them.
func (s *step) echo(line int) {
	for ; s.listed < len(s.cards) && s.cards[s.listed].Line <= line; s.listed++ {
		card := s.cards[s.listed]
		s.listing.printLine("%s", strings.TrimRight(card.Text, " "))
		if note := marginNote(card); note != "" {
			s.listing.explain(s.file, card.Line, note)
		}
	}
}

func marginNote(card deck.Card) string {
	ignored, where := card.Ignored()
	if ignored == "" {
		return ""
	}
	return fmt.Sprintf("%q is %s, and only columns 2 to 72 are read", ignored, where)
}

// statements runs statements, or lists them as bypassed.
func (s *step) statements(statements []deck.Statement, live bool) {
	for i, statement := range statements {
		if s.maxCC.code == Severe { // VS-123
			s.noteUnfinished(s.exec, s.actionsOfDeck(s.exec, statements[i:])...)
			return
		}
		s.echo(statement.LastLine())
		switch statement := statement.(type) {
		case deck.If:
			holds := statement.Holds(int(s.value(statement.Variable)))
			s.statements(statement.Then, live && holds)
			s.statements(statement.Else, live && !holds)
		case deck.Malformed: // VS-128
			s.noteUnfinished(s.exec, action{unreadable: true})
			s.end(s.listing.report(Severe, s.file, statement.Err))
		case deck.Set:
			if live {
				s.set(statement.Variable, min(Code(statement.Code), Severe))
			}
		case deck.Command:
			if live {
				s.command(statement)
			} else {
				s.listing.printLine("IDC0204I PRECEDING COMMAND BYPASSED DUE TO CONDITION CODES\n")
			}
			if !live {
				s.noteBypassed(s.exec, s.actionOf(s.exec, statement))
			} else if s.lastCC >= Skipped {
				s.noteUnfinished(s.exec, s.actionOf(s.exec, statement))
			}
		}
	}
}

func (s *step) value(v deck.Variable) Code {
	if v == deck.LastCC {
		return s.lastCC
	}
	return s.maxCC.code
}

// set is the SET command (VS-129).
func (s *step) set(v deck.Variable, code Code) {
	if v == deck.LastCC {
		s.end(outcome{code: code})
	} else if code != s.maxCC.code {
		s.maxCC = outcome{code: code}
	}
}

func (s *step) end(o outcome) {
	s.lastCC = o.code
	s.maxCC.raise(o)
}
