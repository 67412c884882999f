package operator

import (
	"errors"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func statusCommands() []Command {
	return []Command{{Name: "ZSTAT", Forms: []string{"[U] [seconds]", "STOP"}, run: (*Terminal).zstat,
		Doc: "Shows storage and ECB counts, or with U the I-streams; with seconds, again at that interval until STOP."}}
}

// maxRepeats ends a ZSTAT that nobody stops, so that the system can come to rest.
const maxRepeats = 1000

// A monitor is a ZSTAT that repeats on a timer. An IPL ends it.
type monitor struct {
	timer   *system.Timer // nil until the first repeating ZSTAT
	repeats int
	unread  strings.Builder
}

// stop reports whether there was a ZSTAT to stop.
func (m *monitor) stop() bool { return m.timer != nil && m.timer.Stop() }

// Unsolicited gives, once, what a repeating command has shown since it was last asked.
func (t *Terminal) Unsolicited() string {
	defer t.monitor.unread.Reset()
	return t.monitor.unread.String()
}

func (t *Terminal) zstat(o *operands) error {
	if o.is("STOP") {
		return t.stopMonitor(o)
	}
	show, seconds := (*Terminal).showStorage, 0
	if o.is("U") {
		show = (*Terminal).showIStreams
	}
	if o.more() {
		seconds = o.nextDecimal("the interval in seconds", 1, 24*60*60)
	}
	if err := o.end(); err != nil {
		return err
	}
	show(t)
	if seconds > 0 {
		t.startMonitor(time.Duration(seconds)*time.Second, show)
	}
	return nil
}

func (t *Terminal) startMonitor(interval time.Duration, show func(*Terminal)) {
	m := &t.monitor
	m.stop()
	m.repeats = 0
	m.timer = t.system.Operator().NewTimer(func() {
		screen := &Terminal{system: t.system, prefix: "STAT"}
		show(screen)
		m.repeats++
		if m.repeats < maxRepeats {
			m.timer.Set(interval)
		} else {
			screen.warn("STOPPED AFTER %s", counted(m.repeats, "repeat"))
		}
		m.unread.WriteString(screen.response.String())
	})
	m.timer.Set(interval)
}

func (t *Terminal) stopMonitor(o *operands) error {
	if err := o.end(); err != nil {
		return err
	}
	if !t.monitor.stop() {
		return errors.New("no ZSTAT is repeating")
	}
	t.say("STOPPED AFTER %s", counted(t.monitor.repeats, "repeat"))
	return nil
}

// showStorage has a dash for each kind of block that tpfsim does not count.
func (t *Terminal) showStorage() {
	inUse, allocated := t.system.Machine.InUse(), t.system.Config().MaxECBs
	body := rows{"\tIOB\tFRAME\tCOMMON\tSWB\tECB"}
	body.add("ALLOCATED\t-\t-\t-\t-\t%d", allocated)
	body.add("AVAILABLE\t-\t-\t-\t-\t%d", max(allocated-inUse, 0))
	body.add("ACTIVE ECBS %d", inUse)
	body.add("QUEUED MESSAGES %d", t.system.Queued())
	body.add("DELAYED VFA FILES %d", t.system.Disk.Delayed())
	t.display("SYSTEM STATUS IN "+t.system.State().String()+" STATE", body)
}

func (t *Terminal) showIStreams() {
	body := rows{"I-STREAM\tCPU TIME\tCROSS\tREADY\tINPUT\tDEFERRED"}
	for i, s := range t.system.Machine.IStreams() {
		body.add("%d\t%v\t%d\t%d\t%d\t%d", i+1, s.Busy, s.Cross, s.Ready, s.Input, s.Deferred)
	}
	t.display("I-STREAM USE SINCE THE LAST IPL", body)
}
