package calls

import (
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// This file reads the arguments that name something declared elsewhere.

func parseLevel(word string) (ecb.Level, bool) {
	word = strings.ToUpper(word)
	if len(word) != 2 || word[0] != 'D' {
		return 0, false
	}
	n := strings.IndexByte("0123456789ABCDEF", word[1])
	return ecb.Level(max(n, 0)), n >= 0
}

// takeLevel takes a data level.
func takeLevel(a *step.Args) ecb.Level {
	word := a.Next("the level")
	level, ok := parseLevel(word)
	if !ok {
		a.Failf("%.40s is not a level, D0 to DF", word)
	}
	return level
}

// takeRef takes a data level or the name of a DECB.
func takeRef(a *step.Args) step.Operand[ecb.Ref] {
	if level, ok := parseLevel(a.Peek()); ok || a.Peek() == "" {
		takeLevel(a)
		return step.Fixed[ecb.Ref](level)
	}
	decb := takeDECB(a)
	return func(x *step.Exec) ecb.Ref { return decb(x) }
}

// takeRecord takes a fixed record type and an ordinal.
func takeRecord(a *step.Args) (string, step.Operand[uint64]) {
	name := a.Word("the record type")
	ordinal := a.Number("the ordinal")
	fixed := a.Config().Fixed
	i := slices.IndexFunc(fixed, func(f dasd.Fixed) bool { return strings.EqualFold(f.Type, name) })
	if _, notPool := dasd.ParsePool(name); i < 0 && notPool != nil {
		var types []string
		for _, f := range fixed {
			types = append(types, f.Type)
		}
		a.Warnf("`fixed` declares no record type %.40s%s", name, text.DidYouMean(name, types))
	} else if i >= 0 && a.Range().Max >= int64(fixed[i].Ordinals) {
		a.Warnf("%s has no ordinal %d; its last is %d", name, a.Range().Max, fixed[i].Ordinals-1)
	}
	return name, ordinal
}

// takeProgram takes the name of a program.
func takeProgram(a *step.Args) string {
	name := a.Word("the program")
	if _, known := a.Config().Programs[name]; !known {
		a.Warnf("no program is named %.40s%s", name, text.DidYouMean(name, slices.Sorted(maps.Keys(a.Config().Programs))))
	}
	return name
}

// takePool takes the name of a pool.
func takePool(a *step.Args) dasd.Pool {
	pool, err := dasd.ParsePool(a.Word("the pool"))
	a.Check(err)
	return pool
}

// takeRecordID takes two characters, four hex digits, a constant of two bytes, or 0.
func takeRecordID(a *step.Args) dasd.RecordID {
	word := a.Word("the record ID")
	if word == "0" {
		return 0
	}
	if len(word) == len("C'AC'") && strings.EqualFold(word[:2], "C'") {
		word = word[2:4]
	}
	id, err := dasd.IDName(word).Resolve(a.Page().Encode)
	a.Check(err)
	return id
}

// takeChoice takes one of some words, in any letter case, and returns what it stands for.
func takeChoice[T any](a *step.Args, what string, choices map[string]T) T {
	word := a.Word(what)
	choice, ok := choices[strings.ToLower(word)]
	if !ok {
		a.Failf("%s is %.40s, but must be one of %s", what, word, strings.Join(slices.Sorted(maps.Keys(choices)), ", "))
	}
	return choice
}

// flagNames gives the words for the flags of package ecb.
var flagNames = map[ecb.Flag]string{
	ecb.GDS: "gds", ecb.NoTag: "notag", ecb.Hold: "hold", ecb.NoWait: "nowait", ecb.Unhold: "unhold",
	ecb.NoRelease: "norel", ecb.WithBlock: "block", ecb.ErrorReturn: "noserrc", ecb.NoRecycle: "norecycle",
	ecb.NoCheck: "nocheck", ecb.Duplicate: "duplicate", ecb.Header8: "header8", ecb.Minutes: "minutes",
	ecb.In1052: "1052", ecb.SystemWide: "system",
}

// takeECBFlags takes those of some flags that are there.
func takeECBFlags(a *step.Args, flags ...ecb.Flag) (given ecb.Flag) {
	for _, f := range flags {
		if a.Flag(flagNames[f]) {
			given |= f
		}
	}
	return given
}
