package simtest_test

import (
	"fmt"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/explore"
	"github.com/tpfsim/tpfsim/sim/simtest"
)

func ticket(e *ecb.ECB) error {
	counter, err := e.FindHold(ecb.D1, "#TCKT", 0)
	if err != nil {
		return err
	}
	next := counter.Int32(16) + 1
	counter.SetInt32(16, next)
	e.Filuc(ecb.D1)
	e.Routc(fmt.Append(nil, next))
	return nil
}

func config() sim.Config {
	return sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{{Type: "#TCKT", ID: "TK", Size: 381, Ordinals: 1}},
			RIAT:  []dasd.Attributes{{ID: "PL", Pool: dasd.SLT}},
		},
		Programs: map[string]ecb.Program{"TCKT": ticket},
	}
}

// A test sends a message, and then three at once in every order.
func Example() {
	t := &transcript{} // in a test, its *testing.T
	defer t.end()

	sys := simtest.New(t, config())
	fmt.Println(sys.Send("TCKT", ""), sys.Record("#TCKT", 0).Int32(16))
	next := simtest.Message("TCKT", "")
	sys.Exhaust(simtest.Race{Work: []explore.Work{next, next, next}})
	fmt.Print(t.said)
	// Output:
	// 1 1
	// no finding in all 6 orders
}

// A transcript stands in for a test, and keeps what is said to it.
type transcript struct {
	testing.TB
	said     string
	failed   bool
	cleanUps []func()
}

func (t *transcript) Helper()                    {}
func (t *transcript) Name() string               { return "TestSome/case" }
func (t *transcript) Failed() bool               { return t.failed }
func (t *transcript) Cleanup(f func())           { t.cleanUps = append(t.cleanUps, f) }
func (t *transcript) Log(args ...any)            { t.said += fmt.Sprintln(args...) }
func (t *transcript) Logf(f string, args ...any) { t.Log(fmt.Sprintf(f, args...)) }
func (t *transcript) Error(args ...any)          { t.failed = true; t.Log(args...) }
func (t *transcript) Fatal(args ...any)          { t.Error(args...); panic(t) }
func (t *transcript) Fatalf(f string, a ...any)  { t.Fatal(fmt.Sprintf(f, a...)) }

// end must be deferred.
func (t *transcript) end() {
	if r := recover(); r != nil && r != any(t) {
		panic(r)
	}
	for _, f := range t.cleanUps {
		f()
	}
}
