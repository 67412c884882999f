package timeline

import (
	"fmt"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/narrate"
)

// A scope is an open commit scope. It is drawn as a box for each stretch in which it was
// active, so that work done while it was suspended lies outside it.
type scope struct {
	box    *bar   // nil while it is suspended
	boxes  []*bar // all of them, with those of the nested scopes that it has taken in
	logged bool
}

func (t *Timeline) addScopeEffect(l *lane, e narrate.Effect) {
	switch e.Kind {
	case event.Begin:
		t.rowFor(l, e.String())
		l.scopes = append(l.scopes, new(scope))
		t.openBox(l, len(l.scopes)-1)
	case event.Suspend:
		t.rowFor(l, e.String())
		for _, s := range l.scopes {
			t.closeBox(s)
		}
		l.suspended, l.scopes = append(l.suspended, l.scopes), nil
	case event.Resume:
		t.rowFor(l, e.String())
		l.resumeScopes()
		for depth := range l.scopes {
			t.openBox(l, depth)
		}
	case event.Commit:
		t.rowFor(l, e.Verb)
		t.endScope(l, scopeBar, "committed")
	case event.Rollback:
		t.rowFor(l, e.Verb)
		t.endScope(l, rolledBackBar, "rolled back")
	}
}

func (t *Timeline) openBox(l *lane, depth int) {
	s := l.scopes[depth]
	s.box = t.begin(l, scopeBar, "commit scope", depth)
	s.boxes = append(s.boxes, s.box)
}

func (t *Timeline) closeBox(s *scope) {
	if s.box != nil {
		s.box.to, s.box = t.last(), nil
	}
}

// resumeScopes makes the newest suspended scopes the lane's own, if it has no others.
func (l *lane) resumeScopes() {
	if n := len(l.suspended); n > 0 && len(l.scopes) == 0 {
		l.scopes, l.suspended = l.suspended[n-1], l.suspended[:n-1]
	}
}

// endScope ends the innermost scope. A nested one that commits shares its parent's fate.
func (t *Timeline) endScope(l *lane, style style, how string) {
	l.resumeScopes() // an exit rolls back without resuming
	n := len(l.scopes)
	if n == 0 {
		return
	}
	s := l.scopes[n-1]
	l.scopes = l.scopes[:n-1]
	t.closeBox(s)
	if s.logged {
		style, how = scopeBar, "committed"
	}
	if style == scopeBar && n > 1 {
		l.scopes[n-2].boxes = append(l.scopes[n-2].boxes, s.boxes...)
		return
	}
	for _, b := range s.boxes {
		b.style, b.label = style, b.label+", "+how
	}
}

// addStage shows a commit's way to the log and home, and what restart does about it.
func (t *Timeline) addStage(e narrate.Effect) {
	switch stage := e.Note.(commit.Event); stage.Kind {
	case commit.Logged:
		if l := t.lanes[event.ECB(stage.ECB)]; l != nil && len(l.scopes) > 0 {
			l.scopes[0].logged = true
		}
		t.replaceOrAdd(logBlockLands, fmt.Sprintf("commit %d is in the log", stage.Number))
	case commit.Landed:
		t.replaceOrAdd(t.lands(stage.Records[0]), fmt.Sprintf("%s of commit %d lands", t.layout.Name(stage.Records[0]), stage.Number))
	case commit.Dropped:
		t.add(&row{style: errorRow, text: e.String()})
	case commit.LogRead, commit.Redone:
		t.add(&row{style: ioRow, text: e.String()})
	default:
	}
}

const logBlockLands = "log block lands"

func (t *Timeline) lands(a dasd.Address) string {
	if layout.LogArea.Has(a) {
		return logBlockLands
	}
	return t.layout.Name(a) + " lands"
}

// replaceOrAdd adds a row of I/O, or says it in place of the last row if that tells of the same write.
func (t *Timeline) replaceOrAdd(plain, text string) {
	if n := len(t.rows); n > 0 && t.rows[n-1].text == plain {
		t.rows[n-1].text = text
		return
	}
	t.add(&row{style: ioRow, text: text})
}
