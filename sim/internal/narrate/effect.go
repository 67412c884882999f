package narrate

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/internal/event"
)

// An Effect is an event in words. An Enter or a Write has none, and is there to be drawn.
type Effect struct {
	event.Event // without its Entry, which is reused
	// Verb and Object say what the row's ECB does, such as "files" and "#ACCT 0". With no
	// verb, the object is a sentence of its own.
	Verb, Object string
	// Detail follows the object where there is room, such as " from VFA".
	Detail string
}

// String returns the verb and the object.
func (e Effect) String() string {
	return strings.TrimSuffix(strings.TrimPrefix(e.Verb+" "+e.Object, " "), " ")
}

// Sentence returns one of the row's effects in full, such as "SELL reads #FLIGHT 7 from VFA".
func (r *Row) Sentence(e Effect) string {
	if e.Verb == "" {
		return e.Object
	}
	return r.ECB.name() + " " + e.String() + e.Detail
}

func (who *ECB) name() string {
	if who == nil {
		return "the system"
	}
	return who.Program
}

var (
	recordVerbs = map[event.Kind]string{
		event.Find: "reads", event.File: "files", event.Keypoint: "keypoints", event.PoolGet: "gets", event.PoolRelease: "releases",
		event.HoldWait: "waits for", event.HoldGrant: "holds", event.HoldCancel: "stops waiting for", event.HoldFree: "unholds",
		event.GlobalSlice: "reads", event.GlobalLoad: "reads", event.GlobalStore: "changes", event.GlobalChange: "changes",
	}
	scopeVerbs = map[event.Kind]string{
		event.Begin: "opens", event.Commit: "commits", event.Rollback: "rolls back", event.Suspend: "suspends", event.Resume: "resumes",
	}
	sources = map[event.Source]string{event.FromVFA: " from VFA", event.FromHolder: " from its last holder", event.FromScope: " from its scope"}
)

// effectOf puts an event into words, and reports whether it is worth telling.
func (n *Narrator) effectOf(heard *event.Event) (e Effect, told bool) {
	e.Event = *heard
	e.Entry = nil
	if verb, ok := recordVerbs[e.Kind]; ok {
		e.Verb, e.Object, e.Detail = verb, n.layout.Name(e.Address), sources[e.Source]
		if e.Kind == event.HoldWait {
			e.Detail = ", held by " + n.find(e.Other).name()
		}
		return e, true
	}
	switch e.Kind {
	case event.Enter, event.Write:
	case event.Start:
		e.Verb, e.Object = "starts", fmt.Sprint("as ECB ", e.ECB)
	case event.Exit:
		e.Verb = "exits"
	case event.Lost:
		e.Verb, e.Object = "loses", "its work"
	case event.TimedCreate:
		e.Verb, e.Object = "will start", e.Note.String()
	case event.Publish:
		e.Verb, e.Object = "makes", "its image of "+n.layout.Name(e.Address)+" visible"
		return e, e.ECB != 0 || !n.restarting // restart has said what it redoes
	case event.Begin, event.Commit, event.Rollback:
		e.Verb, e.Object = scopeVerbs[e.Kind], "a root scope"
		if e.Unit > 1 {
			e.Object = fmt.Sprint("a nested scope, at depth ", e.Unit)
		}
	case event.Suspend, event.Resume:
		e.Verb, e.Object = scopeVerbs[e.Kind], "its scopes"
	case event.CommitStage:
		e.Object = n.stageSentence(e.Note.(commit.Event))
		return e, e.Object != ""
	case event.Dump, event.Deadlock, event.Fault:
		e.Object = e.Note.String()
	case event.IPL:
		e.Object, n.restarting = e.Note.String(), true
	case event.State:
		e.Object, n.restarting = fmt.Sprintf("the system is in %v state", e.Note), false
	default:
		return e, false
	}
	return e, true
}

func (n *Narrator) stageSentence(stage commit.Event) string {
	switch who, told := n.find(event.ECB(stage.ECB)).name(), stage.Describe(n.layout.Name); stage.Kind {
	case commit.Freed:
		return "" // each hold is an effect of its own
	case commit.Logged:
		return who + "'s " + told
	case commit.Dropped:
		return who + ": " + told
	default:
		return told
	}
}
