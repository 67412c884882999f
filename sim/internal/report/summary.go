package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/sim/internal/config"
)

const maxHotRecords = 20

// A summary turns a collector's sums into rates.
type summary struct {
	*collector
	end     time.Duration
	length  time.Duration // of the window
	all     *program      // the messages of every program
	records []contended
}

// report stops listening, and describes the run so far. Only a steady load has a
// mean that a longer run would know better.
func (c *collector) report(peak *Peak, steady bool) *Report {
	c.stop()
	s := c.summary()
	r := s.figures()
	if steady {
		r.Response.Margin = c.series.margin(c.opened-c.origin, s.end-c.origin)
	}
	s.findBottleneck(r)
	r.addPeak(peak)
	r.Verdict = r.verdict()
	s.addWarnings(r)
	return r
}

func (c *collector) summary() summary {
	end := min(c.system.Now(), c.closed)
	return summary{collector: c, end: end, length: end - c.opened, all: c.programs.messages(), records: c.hot.contended()}
}

func (s summary) figures() *Report {
	c, now := s.collector, s.system.Now()
	r := &Report{
		Recipe:   config.Recipe{Seed: c.system.Kernel.Seed(), Digest: fmt.Sprintf("%016x", uint64(c.digest))},
		Warnings: []string{}, Checks: map[string]string{}, Requirements: []Requirement{},
		Tail:     Tail{Seconds: seconds(now - s.end), ECBs: c.tailECBs, Unfinished: int64(len(c.background))},
		Messages: c.messages, VirtualSeconds: seconds(s.end - c.origin), WarmupSeconds: seconds(c.opened - c.origin),
		Offered:    Figure(ratio(c.counts[event.Arrive], (c.lastArrival - c.opened).Seconds())),
		Throughput: s.rate(s.all.exits() - s.all.failed).PerSecond,
		Response:   s.all.response(), Little: s.little(), Programs: s.programList(c.programs),
		InputList: s.level(c.input), ReadyList: s.level(c.ready), ECBs: s.level(c.ecbs),
		Pools: s.poolList(), Activity: s.activity(), Errors: c.errors.list(),
		Incidents: c.incidents.list(c.origin, now), Series: c.series.intervals(s.end - c.origin),
	}
	r.Messages.Unfinished = c.inSystem.level
	r.IStreams, r.CPUPerMessage = s.istreamList()
	r.Modules, r.Log = s.moduleList()
	r.RecordIDs, r.VFA = s.recordIDList()
	r.HotRecords = first(s.recordList(), maxHotRecords)
	for _, p := range c.programs {
		r.InstructionsPerMessage += Figure(ratio(p.instructions, s.all.exits()))
	}
	return r
}

func (s summary) rate(count int64) Rate {
	return Rate{count, Figure(ratio(count, s.length.Seconds())), Figure(ratio(count, s.all.exits()))}
}

// mean returns how many were waiting on average, if their waits came to a sum.
func (s summary) mean(waits float64) Figure { return Figure(ratio(waits, s.length)) }

func (s summary) level(l listLength) Level {
	l.add(s.end, 0)
	return Level{s.mean(l.area), max(l.peak, l.level)}
}

func (s summary) little() Little {
	return Little{InSystem: s.level(s.inSystem).Mean, RateTimesResponse: s.mean(s.all.sum), Edges: s.mean(s.edges + s.ages(s.end))}
}

// programList returns the messages' programs first, and the commonest first.
func (s summary) programList(all programs) []Program {
	list := []Program{}
	for _, p := range all {
		list = append(list, Program{Name: p.name, Created: !p.message, Exits: s.rate(p.exits()), Failed: p.failed, Lost: p.lost,
			Response: p.response(), Instructions: Figure(ratio(p.instructions, p.exits()))})
	}
	rank := map[bool]int{false: 0, true: 1}
	slices.SortFunc(list, func(a, b Program) int {
		return cmp.Or(rank[a.Created]-rank[b.Created], cmp.Compare(b.Exits.Count, a.Exits.Count), cmp.Compare(a.Name, b.Name))
	})
	return list
}

func (s summary) istreamList() (list []IStream, perMessage Millis) {
	for i, is := range s.istreams {
		perMessage += millis(ratio(is.work, s.all.exits()))
		list = append(list, IStream{Number: i + 1, Use: Share(ratio(is.busy, s.length)), Dispatches: s.rate(is.dispatches),
			InputList: s.mean(is.inputWait), ReadyList: s.mean(is.readyWait)})
	}
	return list, perMessage
}

func (s summary) moduleList() (list []Module, log Log) {
	for i, m := range s.modules {
		list = append(list, Module{Number: i, Use: Share(ratio(m.busy, s.length)), Reads: s.rate(m.reads), Writes: s.rate(m.writes),
			Queue: s.mean(m.queued), Wait: millis(ratio(m.wait, m.reads+m.writes)), Service: millis(ratio(m.service, m.reads+m.writes))})
	}
	last := len(list) - 1
	return list[:last], Log{Module: list[last], Demand: Share(ratio(s.modules[last].filled/float64(dasd.L4), s.length))}
}

func (s summary) recordIDList() ([]RecordID, VFA) {
	vfa := func(hits, misses int64) VFA {
		return VFA{s.rate(hits), s.rate(misses), Share(ratio(hits, hits+misses))}
	}
	list := []RecordID{}
	var hits, misses int64
	add := func(name string, r recordID) {
		hit, missed := r.finds[event.FromVFA], r.finds[event.FromCandidate]
		hits, misses = hits+hit, misses+missed
		var finds int64
		for _, n := range r.finds {
			finds += n
		}
		list = append(list, RecordID{ID: name, Finds: s.rate(finds), Files: s.rate(r.files), VFA: vfa(hit, missed)})
	}
	for _, r := range s.recordIDs.all {
		add(s.system.Layout.IDName(r.id), r)
	}
	if s.recordIDs.vsam != (recordID{}) {
		add("VSAM", s.recordIDs.vsam)
	}
	slices.SortFunc(list, func(a, b RecordID) int {
		return cmp.Or(cmp.Compare(b.Finds.Count+b.Files.Count, a.Finds.Count+a.Files.Count), cmp.Compare(a.ID, b.ID))
	})
	return list, vfa(hits, misses)
}

func (s summary) poolList() []Pool {
	list := []Pool{}
	for _, p := range dasd.Pools() {
		if use := s.pools[p]; use.gets+use.releases > 0 {
			list = append(list, Pool{Name: p.String(), Gets: s.rate(use.gets), Releases: s.rate(use.releases),
				Size: s.system.Layout.Pool(p).Count, Available: s.system.Available(p)})
		}
	}
	return list
}

func (s summary) activity() Activity {
	of := func(kind event.Kind) Rate { return s.rate(s.counts[kind]) }
	log := s.modules[len(s.modules)-1]
	return Activity{
		Finds: of(event.Find), Files: of(event.File),
		Reads: s.rate(s.counts[event.Read] - log.reads), Writes: s.rate(s.counts[event.Write] - log.writes),
		Holds: of(event.HoldGrant), HoldWaits: of(event.HoldWait), Commits: of(event.Commit), Rollbacks: of(event.Rollback),
		Keypoints: of(event.Keypoint), Deadlocks: of(event.Deadlock), Dumps: of(event.Dump),
	}
}

func (s summary) recordList() []Record {
	list := []Record{}
	for _, r := range s.records {
		list = append(list, Record{Name: s.system.Layout.Name(r.address), Held: Share(ratio(r.held, s.length)),
			Holds: s.rate(r.holds), Waits: s.rate(r.waits), Queue: s.mean(r.waited), isVSAM: layout.InExtent(r.address),
			MeanHold: millis(ratio(r.held, r.holds)), MeanWait: millis(ratio(r.waited, r.waits))})
	}
	return list
}
