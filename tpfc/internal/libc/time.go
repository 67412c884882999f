package libc

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/tpfsim/tpfsim/tpfc/internal/libc/calendar"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/charset"
	"github.com/tpfsim/tpfsim/tpfc/internal/libc/format"
	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// Every clock is the virtual one, and local time is UTC.
var timeH = table{
	"time":          timeOfDay,
	"gettimeofday":  gettimeofday,
	"clock_gettime": clockGettime,
	"timespec_get":  timespecGet,
	"clock":         func(p *process.Process) { p.Return(uint64(p.Now().Microseconds())) },
	"difftime":      func(p *process.Process) { p.ReturnDouble(float64(p.Long(0) - p.Long(1))) },
	"tzset":         returning(0),

	"gmtime localtime":        func(p *process.Process) { breakDown(p, p.Variable(sharedTm)) },
	"gmtime_r localtime_r":    func(p *process.Process) { breakDown(p, p.Arg(1)) },
	"mktime timegm timelocal": mktime,

	"asctime":               func(p *process.Process) { asctime(p, loadTm(p, p.Arg(0)), p.Variable(sharedDate)) },
	"asctime_r":             func(p *process.Process) { asctime(p, loadTm(p, p.Arg(0)), p.Arg(1)) },
	"ctime":                 func(p *process.Process) { ctime(p, p.Variable(sharedDate)) },
	"ctime_r":               func(p *process.Process) { ctime(p, p.Arg(1)) },
	"strftime __strftime_l": strftime,
	"strptime":              strptime,

	"nanosleep": nanosleep,
}

// started is the date at which a system's clock starts.
var started = time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)

const (
	sharedTm   = "the struct tm of gmtime"
	sharedDate = "the string of asctime"
	zoneName   = "the name of the time zone"

	// A struct tm ends with tm_gmtoff and tm_zone.
	tmOffsetAt, tmZoneAt, tmSize = 40, 48, 56
)

func timeVariables(v variables, set *charset.Set) {
	v[sharedTm] = process.Variable{Size: tmSize}
	v[sharedDate] = process.Variable{Size: 128} // which any members fit
	v[zoneName] = constant(set.Append(nil, "UTC\x00"))
	v["timezone"] = process.Variable{Size: pointerSize}
	v["daylight"] = process.Variable{Size: intSize}
}

func sinceEpoch(p *process.Process) time.Duration {
	return time.Duration(started.UnixNano()) + p.Now()
}

// storeTime fills a struct timespec or timeval, whose second member counts in a unit.
func storeTime(p *process.Process, address uint64, d, unit time.Duration) {
	storeWord(p, address, uint64(d/time.Second))
	storeWord(p, address+pointerSize, uint64(d%time.Second/unit))
}

func timeOfDay(p *process.Process) {
	seconds := uint64(sinceEpoch(p) / time.Second)
	storeIfWanted(p, p.Arg(0), pointerSize, seconds)
	p.Return(seconds)
}

// int gettimeofday(struct timeval *now, struct timezone *zone)
func gettimeofday(p *process.Process) {
	storeTime(p, p.Arg(0), sinceEpoch(p), time.Microsecond)
	storeIfWanted(p, p.Arg(1), 2*intSize, 0)
	p.Return(0)
}

// int clock_gettime(clockid_t clock, struct timespec *now)
func clockGettime(p *process.Process) {
	const realTime, coarseRealTime = 0, 5
	now := p.Now()
	if clock := p.Int(0); clock == realTime || clock == coarseRealTime {
		now = sinceEpoch(p)
	}
	storeTime(p, p.Arg(1), now, time.Nanosecond)
	p.Return(0)
}

// int timespec_get(struct timespec *now, int base)
func timespecGet(p *process.Process) {
	storeTime(p, p.Arg(0), sinceEpoch(p), time.Nanosecond)
	p.ReturnInt(p.Int(1))
}

func nanosleep(p *process.Process) {
	seconds, nanoseconds := loadWord(p, p.Arg(0)), loadWord(p, p.Arg(0)+pointerSize)
	if int64(seconds) < 0 || nanoseconds >= uint64(time.Second) {
		fail(p, errInvalid)
		return
	}
	sleep(p, time.Duration(min(seconds, math.MaxUint32))*time.Second+time.Duration(nanoseconds))
}

func loadTm(p *process.Process, address uint64) (t calendar.Tm) {
	_, _ = binary.Decode(p.Mem.View(address, tmOffsetAt), bigEndian, &t) // the size is right
	return t
}

func storeTm(p *process.Process, address uint64, t calendar.Tm) {
	data, _ := binary.Append(nil, bigEndian, t)
	p.Mem.Write(address, data)
}

// storeTmOf fills a whole struct tm, unless the year does not fit.
func storeTmOf(p *process.Process, address uint64, seconds int64) bool {
	p.Charge(mathCost)
	t, ok := calendar.TmOf(seconds)
	if !ok {
		errOverflow.set(p)
		return false
	}
	storeTm(p, address, t)
	storeWord(p, address+tmOffsetAt, 0)
	storeWord(p, address+tmZoneAt, p.Variable(zoneName))
	return true
}

func breakDown(p *process.Process, result uint64) {
	if !storeTmOf(p, result, int64(loadWord(p, p.Arg(0)))) {
		result = 0
	}
	p.Return(result)
}

func mktime(p *process.Process) {
	seconds := loadTm(p, p.Arg(0)).Seconds()
	if !storeTmOf(p, p.Arg(0), seconds) {
		seconds = -1
	}
	p.Return(uint64(seconds))
}

func formatTime(p *process.Process, t calendar.Tm, format string, room uint64) []byte {
	s := t.Format(format, int(min(room, math.MaxInt32)))
	p.Charge((len(format) + len(s)) * characterCost)
	return setOf(p).Append(nil, s)
}

func asctime(p *process.Process, t calendar.Tm, result uint64) {
	storeText(p, result, formatTime(p, t, "%c\n", unlimited))
	p.Return(result)
}

func ctime(p *process.Process, result uint64) {
	t, ok := calendar.TmOf(int64(loadWord(p, p.Arg(0))))
	if !ok {
		failNull(p, errOverflow)
		return
	}
	asctime(p, t, result)
}

// size_t strftime(char *buffer, size_t size, const char *format, const struct tm *)
func strftime(p *process.Process) {
	size := min(p.Arg(1), format.MaxOutput)
	s := formatTime(p, loadTm(p, p.Arg(3)), latin(p, p.Arg(2)), size)
	if !storeWithin(p, p.Arg(0), size, s) {
		s = nil
	}
	p.ReturnInt(len(s))
}

// char *strptime(const char *text, const char *format, struct tm *)
func strptime(p *process.Process) {
	t := loadTm(p, p.Arg(2))
	length, ok := t.Parse(latin(p, p.Arg(0)), latin(p, p.Arg(1)))
	if !ok {
		p.Return(0)
		return
	}
	p.Charge(length * characterCost)
	storeTm(p, p.Arg(2), t)
	returnPlace(p, p.Arg(0), length)
}
