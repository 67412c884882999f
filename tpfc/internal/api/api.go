// Package api binds the z/TPF calls of the headers in tpfc/include to the methods
// of an ECB. It turns arguments and results from one form into the other, and gives
// addresses to the ECB, its blocks and the globals. What a call does is package ecb's.
package api

import (
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/memory"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// A function is a call, which returns its result as a register holds it.
type function func(c *state) uint64

// calls are functions by their names in C.
type calls map[string]function

// void binds a call that has no result.
func void(call func(c *state)) function {
	return func(c *state) uint64 {
		call(c)
		return 0
	}
}

// Library returns the calls, for linking with programs.
func Library() process.Library {
	library := process.Library{
		Functions:   map[string]process.Function{},
		Enter:       enter,
		Leave:       func(p *process.Process) { stateOf(p).copyFromPage() },
		CallProgram: func(p *process.Process, name string) { p.Return(stateOf(p).entrc(name)) },
		Explain:     explain,
	}
	for _, family := range []calls{
		blockCalls, decbCalls, faceCalls, recordCalls, poolCalls, dataSetCalls, txCalls, createCalls,
		enterCalls, eventCalls, dispatchCalls, globalCalls, format2Calls, dumpCalls, messageCalls,
	} {
		for name, f := range family {
			library.Functions[name] = bind(strings.TrimPrefix(name, "__"), f)
		}
	}
	return library
}

func bind(name string, f function) process.Function {
	return func(p *process.Process) {
		c := stateOf(p)
		c.calling = name
		value := f(c)
		c.refresh()
		p.Return(value)
	}
}

// The system errors that only a call from C can meet, or that it meets before Go's does.
//
//nolint:errname // they are taken, and never returned
var (
	badParameter  = under(ecb.DumpBadParameter, "ECB-41")
	badLevel      = under(ecb.DumpBadLevel, "ECB-41")
	badDECB       = under(ecb.DumpBadDECB, "ECB-25")
	badTag        = under(ecb.DumpBadTag, "KP-41")
	releasedBlock = under(ecb.DumpReleasedBlock, "DASD-68")
)

func under(c ecb.Cause, rule string) ecb.Cause {
	c.Rule = rule
	return c
}

// state is what the bindings keep for one ECB.
type state struct {
	process *process.Process
	space   *memory.Space
	ecb     ecb.Internals
	calling string

	page   [ecbSize]byte
	levels [levelCount]level
	// current says that the page is ahead of the ECB, as it is while C runs.
	current bool
	used    uint16   // the levels that had anything when C last gave up the page
	named   []*level // by the call in progress
	busy    []*level // with I/O that still needs a waitc
	flag    [1]ecb.Flag

	blocks         blockTable
	decbs          []*decb
	decbsByAddress map[uint64]*decb
	decbsBySource  map[*ecb.DECB]*decb
	globals        []*mappedGlobal
	events         uint16 // how many names evntc has made up
}

func stateOf(p *process.Process) *state { return process.State[state](p) }

// Reset readies the state for another ECB.
func (c *state) Reset() {
	for _, l := range c.busy {
		l.guarded = nil
	}
	c.blocks.count, c.blocks.rest = 0, nil
	c.ecb = ecb.Internals{}
	c.named, c.busy = c.named[:0], c.busy[:0]
	c.decbs, c.decbsByAddress, c.decbsBySource, c.globals = nil, nil, nil, nil
	c.current, c.used, c.events = false, 0, 0
}

func enter(p *process.Process, first bool) {
	c := stateOf(p)
	if first {
		c.start(p)
	}
	if !c.current {
		c.copyToPage()
	}
}

func (c *state) start(p *process.Process) {
	if c.process == nil {
		c.process, c.space = p, p.Mem
		c.layLevels()
	}
	c.ecb = ecb.Internal(p.ECB)
	c.page = emptyPage
	c.page[processorAt], _ = p.Page.EncodeRune('A')
	page := c.space.MapAt(ecbAddress, "the ECB", c.page[:], memory.ReadWrite)
	if c.ecb.Explored() {
		c.space.Watch(page, c.noteIdentity)
	}
	c.ecb.WatchBlocks(c.unmapBlock)
	c.attachMessage()
}

// explain returns the cause and message for a fault on a block or a DECB.
func explain(p *process.Process, f *memory.Fault) (cause ecb.Cause, message string) {
	o := f.Object
	if o == nil {
		return cause, ""
	}
	level, isBlock := strings.CutPrefix(o.Name, blockOn)
	switch {
	case isBlock && o.Released():
		return releasedBlock, fmt.Sprintf("%s until it was released%s", p.Describe(f, "the block that was on "+level), p.At(o.ReleasedAt))
	case isBlock:
		return ecb.DumpAddressing, p.Describe(f, fmt.Sprintf("the %d-byte block on %s", o.Size(), level))
	case o.Name == decbObjectName && o.Released():
		return badDECB, fmt.Sprintf("%s that was released%s", p.Describe(f, o.Name), p.At(o.ReleasedAt))
	}
	return cause, ""
}
