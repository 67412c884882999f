// Package report turns a system's event stream into what a capacity planner
// wants to know: how fast it went, where the time was spent, and what limits it.
//
// A collector listens in bounded memory and gives a [Report], which is also
// the form of `tpfsim run --json`. The packages below this one draw it.
package report

import "github.com/tpfsim/tpfsim/sim/internal/config"

// A Report describes one run. Messages, the series and the incidents cover all
// of it; every other figure leaves out the warm-up. All but Host are equal for
// equal input and seed.
type Report struct {
	// Verdict is the opening sentence, which names the bottleneck.
	Verdict     string   `json:"verdict"`
	Warnings    []string `json:"warnings"`
	Saturated   bool     `json:"saturated"`
	TooShort    bool     `json:"too_short"`
	Interrupted bool     `json:"interrupted"`

	Messages       Messages `json:"messages"`
	VirtualSeconds Seconds  `json:"virtual_seconds"` // until the last message ended
	WarmupSeconds  Seconds  `json:"warmup_seconds"`
	Offered        Figure   `json:"offered"`    // arrivals a second, until the last
	Throughput     Figure   `json:"throughput"` // completions a second
	Response       Response `json:"response_ms"`
	Little         Little   `json:"little"`

	Peak *Peak `json:"peak,omitempty"` // of a load that has one
	Tail Tail  `json:"tail"`

	// Bottleneck and Resources are those of the peak, if there is one.
	Bottleneck Resource   `json:"bottleneck"`
	Resources  []Resource `json:"resources"` // the busiest of each kind

	Programs      []Program `json:"programs"`
	CPUPerMessage Millis    `json:"cpu_ms_per_message"`
	// InstructionsPerMessage counts those of C programs, in background ECBs too.
	InstructionsPerMessage Figure `json:"instructions_per_message,omitempty"`

	IStreams   []IStream  `json:"istreams"`
	InputList  Level      `json:"input_list"`
	ReadyList  Level      `json:"ready_list"`
	ECBs       Level      `json:"ecbs"`
	Modules    []Module   `json:"modules"`
	Log        Log        `json:"log"`
	RecordIDs  []RecordID `json:"record_ids"`
	VFA        VFA        `json:"vfa"`
	Pools      []Pool     `json:"pools"`
	Activity   Activity   `json:"activity"`
	HotRecords []Record   `json:"hot_records"`
	Errors     []Error    `json:"errors"`
	Incidents  []Incident `json:"incidents"`
	Series     []Interval `json:"series"`

	// Checks has "ok", or what is wrong, for each of the workload's checks.
	Checks       map[string]string `json:"checks"`
	Requirements []Requirement     `json:"requirements"`
	config.Recipe
	Host Host `json:"host"`
}

// A Tail is the work that went on after the last message had ended.
type Tail struct {
	Seconds Seconds `json:"seconds"`
	// ECBs counts the background ECBs that outlived the messages, and Unfinished
	// those that were still waiting for a time or an event when the run ended.
	ECBs       int64 `json:"ecbs"`
	Unfinished int64 `json:"unfinished"`
}

// Messages counts input messages. Each that arrived is completed, failed or unfinished.
type Messages struct {
	Arrived    int64 `json:"arrived"`
	Completed  int64 `json:"completed"`
	Failed     int64 `json:"failed"` // by an error, a dump or an IPL
	Lost       int64 `json:"lost"`   // those of the failed that an IPL took
	Unfinished int64 `json:"unfinished"`
}

// A Response describes the times from arrival to exit.
type Response struct {
	Mean Millis `json:"mean"`
	// Margin is half the width of the mean's 95% confidence interval, if the run
	// is long enough to give one. Only the whole run has it.
	Margin Millis `json:"margin,omitempty"`
	P50    Millis `json:"p50"`
	P90    Millis `json:"p90"`
	P99    Millis `json:"p99"`
	P999   Millis `json:"p99_9"`
	Max    Millis `json:"max"`
	// Parts add up to Mean. The others say how messages that took about as long
	// as the percentile spent their time, and add up to it.
	Parts    Parts `json:"parts"`
	PartsP50 Parts `json:"parts_p50"`
	PartsP90 Parts `json:"parts_p90"`
	PartsP99 Parts `json:"parts_p99"`
}

// Parts say what a response time was spent on.
type Parts struct {
	Input  Millis `json:"input"`
	Ready  Millis `json:"ready"`
	CPU    Millis `json:"cpu"`
	IO     Millis `json:"io"`
	Hold   Millis `json:"hold"`
	Commit Millis `json:"commit"`
	Other  Millis `json:"other"` // events, resources and storage
}

// A Part is one of [Parts], with its name.
type Part struct {
	Name string
	Time Millis
}

// List returns the parts in the order that a message meets them.
func (p Parts) List() []Part {
	return []Part{{"input queue", p.Input}, {"ready list", p.Ready}, {"CPU", p.CPU}, {"I/O", p.IO},
		{"hold wait", p.Hold}, {"commit", p.Commit}, {"other waits", p.Other}}
}

// Little has the two sides of Little's law, which are measured separately:
// InSystem = RateTimesResponse + Edges.
type Little struct {
	InSystem          Figure `json:"in_system"` // messages, averaged over time
	RateTimesResponse Figure `json:"rate_times_response"`
	// Edges corrects for messages in flight at the end of the warm-up or of the
	// run, and for those that an IPL took.
	Edges Figure `json:"edges"`
}

// A Rate is a count, and what it comes to.
type Rate struct {
	Count      int64  `json:"count"`
	PerSecond  Figure `json:"per_second"`
	PerMessage Figure `json:"per_message"`
}

// A Level is the length of a list, averaged over time and at its longest.
type Level struct {
	Mean Figure `json:"mean"`
	Max  int64  `json:"max"`
}

// A Program describes the ECBs that started in one program.
type Program struct {
	Name     string   `json:"name"`
	Created  bool     `json:"created"` // by other ECBs, or started as a job; they are not messages
	Exits    Rate     `json:"exits"`
	Failed   int64    `json:"failed"` // of the exits
	Lost     int64    `json:"lost"`   // messages that an IPL took from it
	Response Response `json:"response_ms"`
	// Instructions is the mean count that its ECBs ran in C programs.
	Instructions Figure `json:"instructions,omitempty"`
}

// An IStream describes one I-stream, and the mean lengths of its lists.
type IStream struct {
	Number     int    `json:"number"` // from 1
	Use        Share  `json:"use"`
	Dispatches Rate   `json:"dispatches"`
	InputList  Figure `json:"input_list"`
	ReadyList  Figure `json:"ready_list"`
}

// A Module describes one DASD module.
type Module struct {
	Number  int    `json:"number"` // from 0
	Use     Share  `json:"use"`
	Reads   Rate   `json:"reads"`
	Writes  Rate   `json:"writes"`
	Queue   Figure `json:"queue"` // mean count of I/Os that wait
	Wait    Millis `json:"wait_ms"`
	Service Millis `json:"service_ms"`
}

// Log describes the recovery log's module.
type Log struct {
	Module
	// Demand is what Use would be if every block were full. Group commit keeps
	// the module busy long before it is the limit.
	Demand Share `json:"demand"`
}

// A RecordID counts the calls for the records with one ID.
type RecordID struct {
	ID    string `json:"id"`
	Finds Rate   `json:"finds"`
	Files Rate   `json:"files"`
	VFA   VFA    `json:"vfa"`
}

// VFA counts the finds of VFA candidates.
type VFA struct {
	Hits    Rate  `json:"hits"`
	Misses  Rate  `json:"misses"`
	HitRate Share `json:"hit_rate"`
}

// A Pool describes a pool that was used.
type Pool struct {
	Name      string `json:"name"`
	Gets      Rate   `json:"gets"`
	Releases  Rate   `json:"releases"`
	Size      uint64 `json:"size"`
	Available uint64 `json:"available"` // at the end
}

// Activity counts what the system did.
type Activity struct {
	Finds     Rate `json:"finds"`
	Files     Rate `json:"files"`
	Reads     Rate `json:"reads"`  // by the modules
	Writes    Rate `json:"writes"` // likewise, apart from the log's
	Holds     Rate `json:"holds"`
	HoldWaits Rate `json:"hold_waits"`
	Commits   Rate `json:"commits"` // of root scopes
	Rollbacks Rate `json:"rollbacks"`
	Keypoints Rate `json:"keypoints"`
	Deadlocks Rate `json:"deadlocks"`
	Dumps     Rate `json:"dumps"`
}

// A Record is one that ECBs waited to hold.
type Record struct {
	Name     string `json:"name"`
	Held     Share  `json:"held"`
	Holds    Rate   `json:"holds"`
	Waits    Rate   `json:"waits"`
	MeanHold Millis `json:"mean_hold_ms"`
	MeanWait Millis `json:"mean_wait_ms"` // of those that waited
	Queue    Figure `json:"queue"`        // mean count of waiters

	isVSAM bool // so its name says what it is
}

// An Error is one kind of error in one program.
type Error struct {
	Count int64  `json:"count"`
	First string `json:"first"`
}

// Host describes the machine's work, which differs from run to run.
type Host struct {
	Seconds           Seconds `json:"seconds"`
	MessagesPerSecond Figure  `json:"messages_per_second"`
}
