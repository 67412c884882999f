package ecb

import (
	"fmt"

	"github.com/tpfsim/tpfsim/internal/enum"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// A GlobalKey is the storage that [ECB.Glmod] makes writable (KP-29).
type GlobalKey uint8

// The keys. Area 2 and unprotected format-2 globals can be written without one.
const (
	Global1                GlobalKey = 1
	Global2                GlobalKey = 2
	Global3                GlobalKey = 3
	GlobalFormat2Protect             = GlobalKey(global.Format2Protect)
	GlobalFormat2Unprotect           = GlobalKey(global.Format2Unprotect)
)

var keyNames = enum.Names[GlobalKey]{"working storage", "TPF_GLOBAL1", "TPF_GLOBAL2", "TPF_GLOBAL3", "TPF_GLOBAL_FORMAT2_PROTECT", "TPF_GLOBAL_FORMAT2_UNPROTECT"}

func (k GlobalKey) String() string { return keyNames.Of(k) }

// Glmod is tpf_glmod: it lets the ECB store into protected globals. The ECB must
// call [ECB.Keyrc], or [ECB.Filkw] with [FilkwRestore], before it gives up
// control or exits (KP-27, KP-30).
func (e *ECB) Glmod(key GlobalKey) {
	e.enter("tpf_glmod")
	if key < Global1 || key > GlobalFormat2Unprotect {
		e.fail(badParameter, "tpf_glmod takes one of the five global keys, not %v", key)
	}
	e.globals().Key = global.Key(key)
}

// Keyrc goes back to the protection of working storage. It asks for no keypoint (KP-32).
func (e *ECB) Keyrc() {
	e.enter("keyrc")
	e.globals().Key = global.WorkingStorage
}

// globalAccess is one ECB's dealings with globals.
type globalAccess struct {
	global.Guard
	ecb    *ECB
	opened []openGlobal // by descriptor, less one
}

func (e *ECB) globals() *globalAccess {
	return Attached(e, func() *globalAccess {
		table, _ := Shared[*global.Table](e)
		e.globalAccess = &globalAccess{Guard: global.Guard{Table: table, ECB: e.entry.ID}, ecb: e}
		return e.globalAccess
	})
}

// use readies a record for a call.
func (g *globalAccess) use(r *global.Record) {
	g.ecb.noteAddress(r.Address)
	if v := g.Use(r); v != nil {
		g.ecb.warn(protectedStore, "a program stored into %s at offset %d through a slice kept from another ECB; the store was undone", r.Name, v.At)
	}
}

func (g *globalAccess) failStore(r *global.Record, at int) {
	where := fmt.Sprintf("in protected area %d", r.Area)
	if r.Format == 2 {
		where = "a protected format-2 global"
	}
	g.ecb.fail(protectedStore, "the program stored into %s at offset %d, which is %s, with the key of %v; first call tpf_glmod with %v",
		r.Name, at, where, GlobalKey(g.Key), GlobalKey(r.Key()))
}

func (g *globalAccess) checkStores() {
	if v := g.CheckStores(); v != nil {
		g.failStore(v.Record, v.At)
	}
}

func (g *globalAccess) checkKeyRestored() {
	if g.Key != global.WorkingStorage {
		g.ecb.fail(keyNotRestored, "the ECB gave up control with the key of %v; first restore protection with keyrc or tpf_filkw", GlobalKey(g.Key))
	}
}

func (g *globalAccess) ScopeEnding(*ECB, ScopeID) {} // KP-58

func (g *globalAccess) Exiting(*ECB) {
	g.checkKeyRestored()
	for i := range g.opened {
		g.close(&g.opened[i]) // KP-82
	}
}

func (g *globalAccess) Discard() {}
