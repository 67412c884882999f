package api

import (
	"github.com/tpfsim/tpfsim/ecb"
)

const (
	creecImmediate = 1 // C: CREEC_IMMEDIATE
	creecDeferred  = 2 // C: CREEC_DEFERRED

	cretcSeconds = 0x1 // C: CRETC_SECONDS
	cretcMinutes = 0x2 // C: CRETC_MINUTES
	cretc1052    = 0x4 // C: CRETC_1052

	swiscProgramAt = 0  // C: offsetof(struct swisc_create_input, program)
	swiscIStreamAt = 8  // C: offsetof(struct swisc_create_input, istream)
	swiscListAt    = 12 // C: offsetof(struct swisc_create_input, cpu_list)
	swiscLengthAt  = 20 // C: offsetof(struct swisc_create_input, ebw_data_length)
	swiscDataAt    = 24 // C: offsetof(struct swisc_create_input, ebw_data)
	swiscLevelAt   = 32 // C: offsetof(struct swisc_create_input, data_level)

	swiscBalance = -1   // C: SWISC_IS_BALANCE
	swiscReady   = 0    // C: SWISC_LIST_READY
	swiscInput   = 1    // C: SWISC_LIST_INPUT
	swiscDefer   = 2    // C: SWISC_LIST_DEFER
	noLevel      = 0xFF // C: NO_LVL

	maxParameters = 104 // C: sizeof(ecbptr()->ce1wka)
)

var cretcOptions = []option{{cretcSeconds, ecb.Seconds}, {cretcMinutes, ecb.Minutes}, {cretc1052, ecb.In1052}}

var swiscLists = [...]ecb.List{swiscReady: ecb.ReadyList, swiscInput: ecb.InputList, swiscDefer: ecb.DeferredList}

var createCalls = calls{
	"__CREMC": create((*ecb.ECB).Cremc),
	"__CREDC": create((*ecb.ECB).Credc),
	"__CREXC": create((*ecb.ECB).Crexc),
	"__CREEC": void(creec),
	"__CRETC": void(func(c *state) {
		c.ecb.Cretc(c.program(c.arg(1)), uint32(c.arg(2)), c.action(), c.options(0, cretcOptions...))
	}),
	"__CRETCL": void(func(c *state) {
		c.ecb.CretcLevel(c.program(c.arg(1)), uint32(c.arg(2)), c.action(), c.level(4).ref, c.options(0, cretcOptions...))
	}),
	"swisc_create": void(func(c *state) {
		var block ecb.Ref
		if l := c.space.Load(c.arg(0)+swiscLevelAt, 4); l != noLevel {
			block = c.levelAt(l).ref
		}
		swiscCreate(c, block)
	}),
	"__swisc_create_decb": void(func(c *state) {
		var block ecb.Ref
		if c.arg(1) != 0 {
			block = c.level(1).ref
		}
		swiscCreate(c, block)
	}),
}

func create(call func(*ecb.ECB, string, []byte)) function {
	return void(func(c *state) { call(c.ecb.ECB, c.program(c.arg(2)), c.parameters(c.arg(1), c.int(0))) })
}

func (c *state) parameters(address uint64, length int) []byte {
	if length > maxParameters { // before the storage is read, which would be the wrong complaint
		c.ecb.Fail(badParameter, "a create passes at most %d bytes, not %d", maxParameters, length)
	}
	return c.bytes(address, length)
}

func creec(c *state) {
	list := ecb.ReadyList
	switch c.int(4) {
	case creecImmediate:
	case creecDeferred:
		list = ecb.DeferredList
	default:
		c.failArgument(4, "CREEC_IMMEDIATE and CREEC_DEFERRED")
	}
	c.ecb.Creec(c.program(c.arg(2)), c.parameters(c.arg(1), c.int(0)), c.level(3).ref, list)
}

// action returns the word that a timed create passes, or zeros for NULL.
func (c *state) action() (word [4]byte) {
	if at := c.arg(3); at != 0 {
		c.space.Read(at, word[:])
	}
	return word
}

func swiscCreate(c *state, block ecb.Ref) {
	in := c.arg(0)
	to := ecb.Switch{
		IStream:    ecb.IStream(c.field(in+swiscIStreamAt, 4)),
		Parameters: c.parameters(c.space.Load(in+swiscDataAt, 8), c.field(in+swiscLengthAt, 4)),
		Block:      block,
	}
	if to.IStream == swiscBalance {
		to.IStream = ecb.LeastBusy
	}
	list := c.field(in+swiscListAt, 4)
	if list < 0 || list >= len(swiscLists) {
		c.ecb.Fail(badParameter, "cpu_list is %d, which is not SWISC_LIST_READY, SWISC_LIST_INPUT or SWISC_LIST_DEFER", list)
	}
	to.List = swiscLists[list]
	c.ecb.SwiscCreate(c.program(c.space.Load(in+swiscProgramAt, 8)), to)
}
