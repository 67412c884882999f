package keypoint

import (
	"fmt"

	"github.com/tpfsim/tpfsim/internal/enum"
)

// A State is a system state. States compare in their order, lowest first (KP-1).
type State uint8

// The states. Restart is the phase between an IPL and 1052 state.
const (
	Restart State = iota + 1
	State1052
	Util
	Cras
	Mesw
	Norm
)

var stateNames = enum.Names[State]{"", "RESTART", "1052", "UTIL", "CRAS", "MESW", "NORM"}

func (s State) String() string { return stateNames.Of(s) }

// ParseState returns the state with a name, in either letter case.
func ParseState(name string) (State, error) {
	if s, ok := stateNames.Find(name); ok && s != Restart {
		return s, nil
	}
	return 0, fmt.Errorf("no state is named %q; the states are 1052, UTIL, CRAS, MESW and NORM", name)
}

// MarshalText returns the state's name.
func (s State) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a state's name.
func (s *State) UnmarshalText(name []byte) (err error) {
	*s, err = ParseState(string(name))
	return err
}

// PoolsActive reports whether pool addresses can be got and released (KP-8).
func (s State) PoolsActive() bool { return s >= Cras }

// TimersActive reports whether every timed entry can start (KP-3, KP-4).
func (s State) TimersActive() bool { return s > State1052 }

// DelaysFiles reports whether VFA may delay a file (KP-10).
func (s State) DelaysFiles() bool { return s == Norm }

// Keypoints reports whether a keypoint request is filed at once (KP-47, KP-48).
func (s State) Keypoints() bool { return s > State1052 }

// CanCycleTo reports whether one cycle leads to another state (KP-12 to KP-14).
func (s State) CanCycleTo(to State) bool {
	switch {
	case s == to || s <= Restart || to <= Restart || to > Norm:
		return false
	case s == State1052 || to == State1052:
		return true
	}
	return s != Util && to != Util
}
