package catalog

import (
	"errors"
	"fmt"
	"strings"
)

// MaxNameLen is the length of the longest data set name.
const MaxNameLen = 44

// Why a qualifier is not legal.
var (
	ErrQualifierLen = errors.New("does not have 1 to 8 characters")
	ErrCharacter    = errors.New("has an illegal character")
)

// CheckName returns an error if an upper-case data set name is not legal (VS-120).
func CheckName(name string) error {
	if len(name) > MaxNameLen {
		return fmt.Errorf("it has over %d characters", MaxNameLen)
	}
	for qualifier := range strings.SplitSeq(name, ".") {
		if err := CheckQualifier(qualifier); err != nil {
			return err
		}
	}
	return nil
}

// CheckQualifier returns an error if one part of a name, or a DD name, is not legal.
func CheckQualifier(qualifier string) error {
	for i, r := range qualifier {
		switch {
		case r >= 'A' && r <= 'Z', r == '$', r == '#', r == '@':
		case i == 0:
			return fmt.Errorf("qualifier %q %w: it does not start with a letter, $, # or @", qualifier, ErrCharacter)
		case r != '-' && (r < '0' || r > '9'):
			return fmt.Errorf("qualifier %q %w: it holds %q", qualifier, ErrCharacter, r)
		}
	}
	if len(qualifier) == 0 || len(qualifier) > 8 {
		return fmt.Errorf("qualifier %q %w", qualifier, ErrQualifierLen)
	}
	return nil
}

// ComponentName returns the name of a component that DEFINE did not name
// (VS-133). A long cluster name gets a one-letter suffix, and loses characters
// if even that does not fit; taken says which results to pass over.
func ComponentName(cluster, suffix string, taken func(string) bool) string {
	for _, name := range []string{cluster + "." + suffix, cluster + "." + suffix[:1]} {
		if len(name) <= MaxNameLen {
			return name
		}
	}
	stem := strings.TrimSuffix(cluster[:MaxNameLen-9], ".")
	for n := 1; ; n++ {
		if name := fmt.Sprintf("%s.%c%07d", stem, suffix[0], n); !taken(name) {
			return name
		}
	}
}
