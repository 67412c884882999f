package commit

import (
	"fmt"
	"strings"
)

// A CrashPoint is a moment inside a root commit at which the power can be made to
// fail, with the CrashAt method of a sim.System.
type CrashPoint uint8

// The points, in the order that a commit passes them. At the first, restart finds
// nothing of the commit. At the others it finds all of it (TX-79, TX-81).
const (
	BeforeLog  CrashPoint = iota + 1 // nothing has been written
	AfterLog                         // the commit is in the recovery log, and no record has landed
	MidWrite                         // the first record that it filed has landed, and no other
	AfterWrite                       // every record has landed, but the ECB has not been told
)

var crashPointNames = [...]string{"", "before_log", "after_log", "mid_write", "after_write"}

// String returns the point's name, such as "mid_write".
func (p CrashPoint) String() string {
	if p < BeforeLog || p > AfterWrite {
		return fmt.Sprintf("CrashPoint(%d)", uint8(p))
	}
	return crashPointNames[p]
}

// ParseCrashPoint returns the point with a name, in either letter case.
func ParseCrashPoint(name string) (CrashPoint, error) {
	for p := BeforeLog; p <= AfterWrite; p++ {
		if strings.EqualFold(name, p.String()) {
			return p, nil
		}
	}
	return 0, fmt.Errorf("no crash point is named %.40s; the points are %s", name, strings.Join(crashPointNames[BeforeLog:], ", "))
}
