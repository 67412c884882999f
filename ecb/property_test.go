package ecb_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
)

func seeds() uint64 {
	if os.Getenv("TPFSIM_LONG") != "" {
		return 5000
	}
	return 120
}

// variedConfig gives each seed its own mix of I-streams, duplicates, VFA and log size.
func variedConfig(r *rand.Rand) sim.Config {
	return sim.Config{
		Layout:   dasd.Layout{RIAT: []dasd.Attributes{{ID: "AC", VFA: dasd.VFA(r.IntN(3))}, {ID: "LT", Pool: dasd.SLT}}},
		IStreams: 1 + r.IntN(3), LogBlocks: 2 + r.IntN(4), DeadlockScan: sim.Constant(10 * time.Millisecond),
		DASD: sim.DASD{Modules: 1 + r.IntN(4), Duplicate: r.IntN(2) == 0}, VFA: sim.VFA{Buffers: 1 + r.IntN(6)},
	}
}

// Random holds, files, scopes, deadlock scans and power failures come to the same
// in the system as in the model. Power fails in mid-call too, and during restart,
// and a commit is then whole or absent (TX-12, TX-80, TX-81).
func TestScopesAgreeWithModel(t *testing.T) {
	seen := map[string]int{}
	for seed := range seeds() {
		r := rand.New(rand.NewPCG(seed, 1))
		config := variedConfig(r)
		trial := &trial{t: t, seed: seed, rand: r, seen: seen, system: bootWith(t, config, sim.Options{Seed: seed, Watchdog: -1})}
		trial.kernel = machineOf(t, trial.system).Kernel()
		trial.model.delayed = config.RIAT[0].VFA == dasd.VFADelay
		for record := range modelRecords {
			trial.model.publish(record, 0, true)
		}
		for range 400 {
			trial.step()
		}
		check(t, trial.system.Close())
	}
	t.Log(seen)
	for _, outcome := range []string{"waits", "deadlock", "protocol", "fatal", "dump suspended_record", "dump not_held", "dump already_held",
		"dump exit_in_scope", "dump exit_holding", "commit kept", "commit lost"} {
		if seen[outcome] == 0 {
			t.Errorf("no trial came to %q", outcome)
		}
	}
}

// A trial runs one sequence of ops on both a system and a model.
type trial struct {
	t       *testing.T
	seed    uint64
	rand    *rand.Rand
	system  *sim.System
	kernel  *kernel.Kernel
	model   model
	puppets [modelECBs]*puppet
	history []string
	seen    map[string]int
}

func (tr *trial) step() {
	o, ok := tr.pick()
	switch roll := tr.rand.IntN(100); {
	case !ok || roll < 3:
		tr.history = append(tr.history, "scan")
		check(tr.t, tr.system.Advance(10*time.Millisecond))
		tr.model.scan()
	case roll < 4 || roll < 20 && o.verb == opCommit:
		tr.failDuring(o)
	default:
		tr.start(o)
		check(tr.t, tr.system.Settle())
		tr.model.apply(o)
	}
	tr.compare()
}

// pick gives an op for an ECB that is not waiting. Few are mistakes, so that ECBs live long.
func (tr *trial) pick() (op, bool) {
	verbs := [...]verb{opFind, opHold, opHold, opHold, opUnhold, opFile, opFileUnhold, opFileUnhold, opGetfc,
		opBegin, opBegin, opCommit, opCommit, opRollback, opSuspend, opResume, opResume, opExit}
	for range 20 {
		o := op{verbs[tr.rand.IntN(len(verbs))], tr.rand.IntN(modelECBs), tr.rand.IntN(modelRecords), int32(len(tr.history) + 1)}
		if tr.model.ecbs[o.ecb].outcome != "waits" && (tr.model.refusal(o) == "" || tr.rand.IntN(20) == 0) {
			return o, true
		}
	}
	return op{}, false
}

func (tr *trial) start(o op) {
	tr.history = append(tr.history, o.String())
	if p := tr.puppets[o.ecb]; p != nil && !p.entry.Done {
		p.op, p.result = o, "waits"
		ecb.MachineOf(p.ecb).Unpark(p.ecb)
		return
	}
	p := &puppet{op: o, result: "waits"}
	p.entry = tr.system.Start(strconv.Itoa(o.ecb), func(e *ecb.ECB) error {
		for p.ecb = e; ; ecb.MachineOf(e).Park(e) {
			p.result = p.perform()
		}
	})
	tr.puppets[o.ecb] = p
}

// failDuring fails the power part of the way through an op, which must then have
// been done or not done; and done, if it was a commit that had returned.
func (tr *trial) failDuring(o op) {
	undone := tr.model.afterIPL()
	tr.start(o)
	tr.model.apply(o)
	done := tr.model.afterIPL()
	for range tr.rand.IntN(4) {
		tr.stepWithoutTimers()
	}
	candidates := []model{done, undone}
	if o.verb == opCommit && tr.puppets[o.ecb].result == "ok" {
		candidates = candidates[:1]
	}
	tr.history = append(tr.history, "power failure")
	for range 1 + tr.rand.IntN(3) {
		tr.system.PowerFail()
		for range tr.rand.IntN(4) {
			tr.system.Step()
		}
	}
	check(tr.t, errors.Join(tr.system.Settle(), tr.system.Cycle(keypoint.Norm)))
	i := slices.IndexFunc(candidates, tr.explains)
	if i < 0 {
		tr.fail("the records after the IPL are those of neither %+v", candidates)
	}
	tr.model = candidates[i]
	if o.verb == opCommit && len(candidates) == 2 && done.values != undone.values {
		tr.seen[[]string{"commit kept", "commit lost"}[i]]++
	}
	tr.puppets = [modelECBs]*puppet{}
	for record := range modelRecords {
		tr.model.publish(record, amount(tr.system, uint64(record)), true)
	}
}

func (tr *trial) stepWithoutTimers() { tr.kernel.Step() }

func (tr *trial) explains(m model) bool {
	for record, survivors := range m.survivors {
		if !slices.Contains(survivors, amount(tr.system, uint64(record))) {
			return false
		}
	}
	return tr.taken() == m.taken
}

func (tr *trial) taken() int { return int(dasd.DefaultPoolSize - tr.system.Available(dasd.SLT)) }

func (tr *trial) compare() {
	for i, p := range tr.puppets {
		if p == nil {
			continue
		}
		if got, want := p.outcome(), tr.model.ecbs[i].outcome; got != want {
			tr.fail("ECB %d came to %q, but the model to %q", i, got, want)
		} else if got[0] > '9' {
			tr.seen[got]++
		}
	}
	for record, want := range tr.model.values {
		if got := amount(tr.system, uint64(record)); got != want {
			tr.fail("record %d is %d, but %d in the model", record, got, want)
		}
		holder := nobody
		if h, held := tr.system.Holder(must(tr.system.Address(accounts, uint64(record)))); held {
			holder = must(strconv.Atoi(h.Program))
		}
		if want := tr.model.holder(record); holder != want {
			tr.fail("record %d is held by %d, but by %d in the model", record, holder, want)
		}
	}
	if tr.taken() != tr.model.taken {
		tr.fail("%d pool addresses are taken, but %d in the model", tr.taken(), tr.model.taken)
	}
}

func (tr *trial) fail(format string, args ...any) {
	tr.t.Fatalf("seed %d: %s, after:\n%s", tr.seed, fmt.Sprintf(format, args...), strings.Join(tr.history, "\n"))
}

// A puppet is an ECB that performs one op at a time.
type puppet struct {
	ecb    *ecb.ECB
	entry  *sim.Entry
	op     op
	result string
}

func (p *puppet) outcome() string {
	if dump, ok := errors.AsType[*ecb.Dump](p.entry.Err); ok {
		return "dump " + dump.Name
	}
	if p.entry.Done {
		return "ok"
	}
	return p.result
}

func (p *puppet) perform() string {
	e, o := p.ecb, p.op
	e.Crusa(ecb.D1)
	e.SetFARW(ecb.D1, ecb.FARW{Address: must(e.Fac8c(accounts, uint64(o.record))), ID: e.RecordID("AC")})
	var block ecb.Block
	var err error
	switch o.verb {
	case opFind:
		block, err = e.Finwc(ecb.D1)
	case opHold:
		block, err = e.Fiwhc(ecb.D1)
	case opUnhold:
		e.Unfrc(ecb.D1)
	case opFile:
		p.fill()
		e.Filec(ecb.D1)
	case opFileUnhold:
		p.fill()
		e.Filuc(ecb.D1)
	case opGetfc:
		_, err = e.Getfc(ecb.D2, e.RecordID("LT"))
	case opExit:
		e.Exitc()
	default:
		err = [...]func() error{e.TxBegin, e.TxCommit, e.TxRollback, e.TxSuspend, e.TxResume}[o.verb-opBegin]()
	}
	return describeResult(block, err)
}

func (p *puppet) fill() {
	block := p.ecb.Getcc(ecb.D1, dasd.L1)
	block.SetID(p.ecb.RecordID("AC"))
	block.SetInt32(amountAt, p.op.value)
}

func describeResult(block ecb.Block, err error) string {
	switch {
	case errors.Is(err, ecb.ErrDeadlock):
		return "deadlock"
	case errors.Is(err, ecb.ErrTxProtocol):
		return "protocol"
	case errors.Is(err, ecb.ErrTxFatal):
		return "fatal"
	case err != nil:
		return err.Error()
	case block != nil:
		return fmt.Sprint(block.Int32(amountAt))
	}
	return "ok"
}
