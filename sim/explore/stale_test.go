package explore_test

import (
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
)

func TestExhaust_BlamesAStoreThroughASliceOnlyIfItIsStale(t *testing.T) {
	// Each takes its slice, reads it, and gives up control before it goes on.
	after := func(rest func(e *ecb.ECB, word ecb.Block, read uint32)) ecb.Program {
		return func(e *ecb.ECB) error {
			word := e.Glob("_word")
			read := word.Uint32(0)
			e.Defrc()
			rest(e, word, read)
			return nil
		}
	}
	stale := func(add uint32) ecb.Program {
		return after(func(_ *ecb.ECB, word ecb.Block, read uint32) { word.SetUint32(0, read+add) })
	}
	fresh := after(func(_ *ecb.ECB, word ecb.Block, _ uint32) { word.SetUint32(0, word.Uint32(0)+1) })
	raise := after(func(_ *ecb.ECB, word ecb.Block, _ uint32) { word.SetUint32(0, max(word.Uint32(0), 1)) })
	for name, c := range map[string]struct {
		a, b ecb.Program
		lost bool
	}{
		"the same sum":   {stale(1), stale(1), true},
		"another sum":    {stale(1), stale(300), true},
		"the old value":  {stale(0), fresh, true},
		"one is careful": {stale(1), fresh, true},
		"by telling of its reads": {after(func(e *ecb.ECB, word ecb.Block, _ uint32) {
			e.GlobLoaded(word[:4])
			read := word.Uint32(0)
			e.Defrc()
			word.SetUint32(0, read+5)
		}), fresh, true},
		"both read again": {a: fresh, b: fresh},
		"both raise it":   {a: raise, b: raise},
		"one only reads":  {a: after(func(e *ecb.ECB, word ecb.Block, _ uint32) { e.Routc(word[:4]) }), b: fresh},
		"other bytes":     {a: after(func(_ *ecb.ECB, word ecb.Block, read uint32) { word.SetUint32(4, read+1) }), b: fresh},
		"one takes the count away": {a: after(func(e *ecb.ECB, word ecb.Block, _ uint32) {
			e.Routc(word[:4])
			word.SetUint32(0, 0)
		}), b: fresh},
		"one waits for a flag, and clears it": {a: after(func(e *ecb.ECB, word ecb.Block, _ uint32) {
			for word.Uint32(0) == 0 {
				e.Defrc()
			}
			word.SetUint32(0, 0)
		}), b: fresh},
	} {
		result, err := explore.Exhaust(explore.Subject{
			System: func(o sim.Options) (*sim.System, error) {
				return sim.New(sim.Config{Globals: []keypoint.Global{{Name: "_word", Area: 2, Size: 8}}}, o)
			},
			Trial: func(*sim.System) (explore.Trial, error) {
				return explore.Trial{Work: []explore.Work{{Name: "A", Program: c.a}, {Name: "B", Program: c.b}}}, nil
			},
		}, explore.Options{})
		switch {
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case !c.lost && !result.Complete:
			t.Errorf("%s: %v: %v", name, result, result.Failure)
		case c.lost && (result.Failure == nil || result.Failure.Kind != explore.LostUpdate || !strings.Contains(result.Failure.Text, "stale_test.go")):
			t.Errorf("%s: %v: %v", name, result, result.Failure)
		}
	}
}
