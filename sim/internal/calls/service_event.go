package calls

import (
	"math"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func eventSteps() step.Group {
	return step.Group{
		Title: "Events and resources",
		Calls: []step.Call{
			{Name: "evntc", Usage: "NAME [count=N|mask=N|block|items=A,B] [timeout=SECONDS] [state=1052|norm]", Go: "ECB.Evntc", Doc: "Defines an event, by default one that a single post completes. With `state=norm` it times out only in NORM state.", Parse: parseEvntc},
			{Name: "postc", Usage: "NAME [mask=N|block=L|item=A] [mask2=N] [code=N]", Go: "ECB.Postc", Doc: "Posts an event. A code other than 0 posts an error.", Parse: parsePostc},
			{Name: "evnwc", Usage: "NAME [L]", Go: "ECB.Evnwc", Doc: "Waits for an event, and gives the posts' `mask2`. A block arrives on L.", Parse: parseEvnwc},
			{Name: "corhc", Usage: "NAME", Go: "ECB.Corhc", Doc: "Holds a resource.", Parse: onName(takeResource, (*ecb.ECB).Corhc)},
			{Name: "coruc", Usage: "NAME", Go: "ECB.Coruc", Doc: "Frees it.", Parse: onName(takeResource, (*ecb.ECB).Coruc)},
			{Name: "enqc", Usage: "NAME [system] [nowait] [timeout=SECONDS]", Go: "ECB.Enqc", Doc: "Holds a named resource.", Parse: parseEnqc},
			{Name: "deqc", Usage: "NAME [system]", Go: "ECB.Deqc", Doc: "Frees it.", Parse: parseDeqc},
		},
		Errors: []step.NamedError{
			{Name: "not_found", Err: ecb.ErrNoSuchEvent}, {Name: "not_found", Err: ecb.ErrNoSuchItem}, {Name: "posted", Err: ecb.ErrEventPosted},
			{Name: "timeout", Err: ecb.ErrEventTimeout}, {Name: "busy", Err: ecb.ErrBusy},
		},
	}
}

func parseEvntc(a *step.Args) step.Action {
	event := ecb.Event{Name: a.Word("the event")}
	count, mask := step.Fixed[uint64](1), step.Fixed[uint64](0)
	if named := a.Named("count"); named != nil {
		count = named.UpTo("the count", math.MaxUint16)
	} else if named := a.Named("mask"); named != nil {
		event.Kind, mask = ecb.MaskEvent, named.UpTo("the mask", math.MaxUint16)
	} else if named := a.Named("items"); named != nil {
		event.Kind, event.Items = ecb.ListEvent, strings.Split(named.Word("the items"), ",")
	} else if a.Flag("block") {
		event.Kind = ecb.BlockEvent
	}
	timeout := a.Option("timeout", math.MaxUint16)
	if named := a.Named("state"); named != nil {
		event.NormOnly = takeChoice(named, "the state", map[string]bool{"1052": false, "norm": true})
	}
	return try(func(x *step.Exec) error {
		event := event
		event.Count, event.Mask, event.Timeout = uint16(count(x)), uint16(mask(x)), uint16(timeout(x))
		_, err := x.ECB.Evntc(event)
		return err
	})
}

func parsePostc(a *step.Args) step.Action {
	post := ecb.Post{Name: a.Word("the event")}
	mask, block := step.Fixed[uint64](0), step.Fixed[ecb.Ref](nil)
	if named := a.Named("mask"); named != nil {
		post.Kind, mask = ecb.MaskEvent, named.UpTo("the mask", math.MaxUint16)
	} else if named := a.Named("block"); named != nil {
		post.Kind, block = ecb.BlockEvent, takeRef(named)
	} else if named := a.Named("item"); named != nil {
		post.Kind, post.Item = ecb.ListEvent, named.Word("the item")
	}
	mask2, code := a.Option("mask2", math.MaxUint16), a.Option("code", math.MaxUint8)
	return try(func(x *step.Exec) error {
		post := post
		post.Mask, post.Mask2, post.Code, post.Block = uint16(mask(x)), uint16(mask2(x)), uint8(code(x)), block(x)
		return x.ECB.Postc(post)
	})
}

func parseEvnwc(a *step.Args) step.Action {
	name, block := a.Word("the event"), step.Fixed[ecb.Ref](nil)
	if a.More() {
		block = takeRef(a)
	}
	return func(x *step.Exec) (step.Value, error) {
		result, err := x.ECB.Evnwc(name, block(x))
		return step.Count(result.Mask2), err
	}
}

func takeResource(a *step.Args) string { return a.Word("the resource") }

func parseEnqc(a *step.Args) step.Action {
	name, flags, timeout := takeResource(a), takeECBFlags(a, ecb.SystemWide, ecb.NoWait), a.Option("timeout", math.MaxUint16)
	return try(func(x *step.Exec) error { return x.ECB.Enqc(name, uint16(timeout(x)), flags) })
}

func parseDeqc(a *step.Args) step.Action {
	name, flags := takeResource(a), takeECBFlags(a, ecb.SystemWide)
	return do(func(x *step.Exec) { x.ECB.Deqc(name, flags) })
}
