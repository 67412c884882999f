package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/text"
)

// A Resource is something that messages queue for.
type Resource struct {
	Kind ResourceKind `json:"kind"`
	Name string       `json:"name"`
	Use  Share        `json:"use"`
	// Capacity is the throughput at which it would be fully used, if each message
	// went on needing as much of it.
	Capacity Figure `json:"capacity"`
}

// A ResourceKind says what sort of thing a [Resource] is.
type ResourceKind string

// The kinds of resource.
const (
	NoResource     ResourceKind = "none"
	CPUResource    ResourceKind = "cpu"
	ModuleResource ResourceKind = "module"
	LogResource    ResourceKind = "log"
	RecordResource ResourceKind = "record"
	ECBResource    ResourceKind = "ecbs"
)

// The names of resources whose parts share the load evenly.
const (
	allIStreams = "CPU"
	allModules  = "DASD"
)

const (
	fullUse Share = 0.95 // from which a resource counts as saturated
	highUse Share = 0.90
	nearUse Share = 0.95 // of another's, at which two resources count as equally busy

	longTail = 0.05 // of the load
)

func (s summary) findBottleneck(r *Report) {
	r.Resources = s.resources(r)
	r.Bottleneck = bottleneck(r.Resources)
	piledUp := s.backlog > max(100, s.counts[event.Arrive]/20) && !s.incidents.recovering()
	r.Saturated = r.Bottleneck.Use >= fullUse && s.all.exits() >= 100 || piledUp
}

// resources returns the busiest resource of each kind.
func (s summary) resources(r *Report) []Resource {
	istream := slices.MaxFunc(r.IStreams, func(a, b IStream) int { return cmp.Compare(a.Use, b.Use) })
	cpu := Resource{Kind: CPUResource, Name: allIStreams, Use: r.CPUUse()}
	if istream.Use-cpu.Use > 0.2 { // work is tied to one
		cpu.Name, cpu.Use = fmt.Sprintf("I-stream %d", istream.Number), istream.Use
	}
	// What only background work has filled does not limit messages that never wait for it.
	apart := s.fellBehind(r) && r.Response.Parts.Other == 0
	all := []Resource{cpu, s.busiestModule(r, apart), {Kind: LogResource, Name: "the recovery log", Use: r.Log.Demand}}
	if len(s.records) > 0 && !(apart && r.Response.Parts.Hold == 0) {
		record := limitingRecord(s.recordList())
		if !record.isVSAM {
			record.Name = "record " + record.Name
		}
		all = append(all, Resource{Kind: RecordResource, Name: record.Name, Use: record.Held})
	}
	limit := s.system.Config().MaxECBs
	all = append(all, Resource{Kind: ECBResource, Name: "the limit of " + text.Count(limit, "ECB"), Use: Share(r.ECBs.Mean) / Share(limit)})
	for i := range all {
		all[i].Capacity = cmp.Or(all[i].Capacity, Figure(ratio(r.Throughput, all[i].Use)))
	}
	return all
}

// fellBehind reports whether background ECBs went on well after the messages.
func (s summary) fellBehind(r *Report) bool {
	return s.tailECBs > 0 && r.Tail.Seconds > longTail*seconds(s.length)
}

func (s summary) busiestModule(r *Report, ofMessages bool) Resource {
	var busiest Module
	for i, m := range r.Modules {
		if m.Use > busiest.Use && (s.modules[i].forMessages || !ofMessages) {
			busiest = m
		}
	}
	dasd := Resource{Kind: ModuleResource, Name: allModules, Use: busiest.Use}
	if busiest.Use == 0 {
		return dasd
	}
	if r.standsOut(busiest) {
		dasd.Name = fmt.Sprintf("module %d", busiest.Number)
	}
	// No ECB waits for a write, so messages can end faster than their module works.
	dasd.Capacity = r.Throughput * Figure(ratio(s.length, s.modules[busiest.Number].work))
	return dasd
}

// standsOut reports whether a module is busier than the rest by more than chance.
func (r *Report) standsOut(m Module) bool {
	const deviations = 4
	chance := Share(deviations * math.Sqrt(ratio(2.0, m.Reads.Count+m.Writes.Count)))
	return len(r.Modules) == 1 || r.ModuleUse() < min(highUse, 1-chance)*m.Use
}

// limitingRecord returns the record that is held most. In a convoy the records
// that ECBs hold while they queue for it are held as much, but less often.
func limitingRecord(records []Record) Record {
	limiting := slices.MaxFunc(records, func(a, b Record) int { return cmp.Compare(a.Held, b.Held) })
	near := nearUse * limiting.Held
	for _, r := range records {
		if r.Held >= near && r.Holds.Count > limiting.Holds.Count {
			limiting = r
		}
	}
	return limiting
}

// bottleneck returns the resource that limits the others. Records stay held while
// their holders queue for hardware, and ECBs pile up behind anything, so each of
// those is the limit only if what lies beneath it has room.
func bottleneck(resources []Resource) Resource {
	worst := Resource{Kind: NoResource, Name: "nothing"}
	for _, r := range resources {
		switch {
		case r.Use <= worst.Use:
		case r.Kind == RecordResource && (worst.Use >= highUse || worst.Use >= nearUse*r.Use):
		case r.Kind == ECBResource && worst.Use >= highUse:
		default:
			worst = r
		}
	}
	return worst
}

// CPUUse returns the mean use of the I-streams.
func (r *Report) CPUUse() (use Share) {
	for _, s := range r.IStreams {
		use += s.Use / Share(len(r.IStreams))
	}
	return use
}

// BusiestModule returns the module in most use.
func (r *Report) BusiestModule() Module {
	return slices.MaxFunc(r.Modules, func(a, b Module) int { return cmp.Compare(a.Use, b.Use) })
}

// ModuleUse returns the mean use of the modules.
func (r *Report) ModuleUse() (use Share) {
	for _, m := range r.Modules {
		use += m.Use / Share(len(r.Modules))
	}
	return use
}

func (r *Report) verdict() string {
	b, throughput, opening := r.Bottleneck, r.Throughput, "The"
	if p := r.Peak; p != nil && p.Bottleneck == b {
		throughput, opening = p.Throughput, fmt.Sprintf("At the peak of %v messages a second, %s, the", p.Offered, p.When())
	}
	switch {
	case r.Throughput == 0:
		return "No message was completed, so there is no bottleneck to name."
	case b.Kind == NoResource:
		return "There is no bottleneck: no message needed CPU time, a module or a held record."
	case r.Response.Parts.Other > r.Response.Mean/2 && r.Saturated && b.Kind == ECBResource:
		return opening + " bottleneck is a wait for an event, a resource or storage, where ECBs spend most of their time."
	case b.Use >= fullUse || b.Capacity == 0:
		return fmt.Sprintf("%s bottleneck is %s, %s, which limits throughput to %v messages a second.", opening, b.Name, r.usage(), min(throughput, b.Capacity))
	}
	return fmt.Sprintf("%s bottleneck is %s, %s; it would be full at about %v messages a second.", opening, b.Name, r.usage(), b.Capacity.Roughly())
}

func (r *Report) usage() string {
	b := r.Bottleneck
	switch {
	case b.Kind == RecordResource:
		return fmt.Sprintf("held %v of the time", b.Use)
	case b.Kind == LogResource || b.Kind == ECBResource:
		return fmt.Sprintf("%v used", b.Use)
	case b.Name == allIStreams:
		return fmt.Sprintf("with %s %v busy", text.Count(len(r.IStreams), "I-stream"), b.Use)
	case b.Name == allModules:
		return fmt.Sprintf("with %d modules up to %v busy", len(r.Modules), b.Use)
	}
	return fmt.Sprintf("%v busy", b.Use)
}
