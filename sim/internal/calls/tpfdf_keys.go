package calls

import (
	"fmt"
	"math"
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// takeEnum takes the name of one of the values up to last.
func takeEnum[T interface {
	~uint8
	fmt.Stringer
}](a *step.Args, what string, last T) T {
	choices := map[string]T{}
	for v := range last + 1 {
		choices[strings.ToLower(v.String())] = v
	}
	return takeChoice(a, what, choices)
}

// takeKeyTraits takes the words that may follow a key.
func takeKeyTraits(a *step.Args, key *tpfdf.Key) {
	for {
		switch {
		case key.Order.UnmarshalText([]byte(a.Peek())) == nil:
			a.Next("")
		case a.Keyword("packed"):
			key.Packed = true
		default:
			return
		}
	}
}

// takeConnector returns a key with any word that joins it to those before.
func takeConnector(a *step.Args) tpfdf.Key {
	switch {
	case a.Keyword("or"):
		return tpfdf.Key{Or: true}
	case a.Keyword("andif"):
		return tpfdf.Key{AndIf: true}
	case a.Keyword("orif"):
		return tpfdf.Key{OrIf: true}
	}
	a.Keyword("and") // the default
	return tpfdf.Key{}
}

func parseDfkey(a *step.Args) step.Action {
	file := takeSlot(a)
	if named := a.Named("default"); named != nil {
		id, prototype := named.UpTo("the ID", math.MaxUint8), a.Value("the prototype LREC")
		return try(func(x *step.Exec) error { return file(x).DfkeyDefault(byte(id(x)), prototype(x)) })
	}
	var keys []step.Operand[tpfdf.Key]
	for a.More() {
		key := takeConnector(a)
		place := takeDisplacement(a)
		key.Packed = place.isPacked()
		key.Is = takeEnum(a, "the condition", tpfdf.NotMixed)
		value := place.takeValue(a)
		takeKeyTraits(a, &key)
		keys = append(keys, func(x *step.Exec) tpfdf.Key {
			key := key
			key.At, key.Value = place.at(x), value(x)
			return key
		})
	}
	return try(func(x *step.Exec) error { return file(x).DfkeySave(step.Evaluate(x, keys)...) })
}

func parseSort(method func(*tpfdf.File, *tpfdf.File, []tpfdf.Key, ...tpfdf.Option) error) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		output, input, options := takeSlot(a), takeSlot(a), takeTPFDFOptions(a)
		var keys []step.Operand[tpfdf.Key]
		for a.More() {
			var key tpfdf.Key
			at, length := a.Int("the displacement"), a.Int("the length")
			takeKeyTraits(a, &key)
			keys = append(keys, func(x *step.Exec) tpfdf.Key {
				key := key
				key.At, key.Length = at(x), length(x)
				return key
			})
		}
		return try(func(x *step.Exec) error { return method(output(x), input(x), step.Evaluate(x, keys), options(x)...) })
	}
}

func parseDfmod(a *step.Args) step.Action {
	file, options := takeSlot(a), takeTPFDFOptions(a)
	var changes []step.Operand[tpfdf.Change]
	for a.More() {
		place := takeDisplacement(a)
		op, value := takeEnum(a, "the operation", tpfdf.Xor), place.takeValue(a)
		if place.isPacked() && op != tpfdf.Move {
			a.Failf("dfmod can only move into a packed field, since its arithmetic is binary; use add, and then dfmod alone")
		}
		changes = append(changes, func(x *step.Exec) tpfdf.Change { return tpfdf.Change{At: place.at(x), Op: op, Value: value(x)} })
	}
	return try(func(x *step.Exec) error {
		return file(x).Dfmod(append(options(x), tpfdf.Changes(step.Evaluate(x, changes)))...)
	})
}
