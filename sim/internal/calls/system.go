package calls

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

func systemSteps() step.Group {
	g := step.Group{
		Title: "The system",
		Doc:   "These follow `sys:`, as does any operator command. RECORD is TYPE ORDINAL, where the type may be a pool, or a saved address.",
		Calls: []step.Call{
			{Name: "peek", Usage: "RECORD FIELD | RECORD OFFSET LENGTH", Go: "System.Peek", Doc: "Gives what a plain find outside any scope would.", Parse: parsePeek},
			{Name: "holder", Usage: "RECORD", Go: "System.Holder", Doc: "Gives the label or program that holds a record, or `none`.", Parse: parseHolder, GivesWord: true},
			{Name: "available", Usage: "POOL", Go: "System.Available", Doc: "Counts the addresses that a pool can dispense.", Parse: parseAvailable},
			{Name: "advance", Usage: "TIME", Go: "System.Advance", Doc: "Lets time pass, so that timers fire.", Parse: parseAdvance},
			{Name: "ipl", Go: "System.IPL", Doc: "A power failure and restart, which ends in 1052 state.", Parse: onSystem((*system.System).IPL)},
			{Name: "send", Usage: "PROGRAM [VALUE]", Go: "System.Send", Doc: "Sends an input message, and gives its replies, joined.", Parse: parseSend},
			{Name: "fault", Usage: "KIND [MODULE [FACTOR]|TYPE ORDINAL] [at=TIME]", Go: "System.Inject", Parse: parseFault,
				Doc: "Injects `module_down`, `module_up`, `module_slow`, `io_error`, `io_ok` or `ipl`."},
			{Name: "crash_at", Usage: "before_log|after_log|mid_write|after_write", Go: "System.CrashAt", Parse: parseCrashAt,
				Doc: "Makes the power fail at that point of the next root commit that has something to log."},
			{Name: "recoup", Usage: "[repair]", Go: "System.Recoup, System.Repair", Doc: "Is an error if recoup finds anything.", Parse: parseRecoup},
			{Name: "update_pools", Go: "System.UpdatePools", Doc: "Makes released long-term addresses available, and counts them.", Parse: parseUpdatePools},
			{Name: "audit", Go: "System.Audit", Doc: "Is an error unless pools, chains and indexes are sound.", Parse: onSystem(audit)},
			{Name: "count", Usage: "finds|files|reads|writes|dumps|deadlocks|ecbs", Go: "System.Counters", Doc: "Gives a count since the start; for `ecbs`, of those in use.", Parse: parseCount},
		},
	}
	for i := range g.Calls {
		g.Calls[i].System = true
	}
	return g
}

func onSystem(method func(*system.System) error) func(*step.Args) step.Action {
	return func(*step.Args) step.Action { return try(func(x *step.Exec) error { return method(x.System) }) }
}

// takeAnyRecord takes a type and ordinal, or an address.
func takeAnyRecord(a *step.Args) step.Operand[dasd.Address] {
	if word := a.Peek(); strings.HasPrefix(word, "$") && a.IsSaved(word) || strings.Contains(word, "'") {
		return a.Address("the address")
	}
	recordType, ordinal := takeRecord(a)
	return func(x *step.Exec) dasd.Address {
		address, err := x.System.Address(recordType, ordinal(x))
		x.Check(err)
		return address
	}
}

func parseHolder(a *step.Args) step.Action {
	address := takeAnyRecord(a)
	return func(x *step.Exec) (step.Value, error) {
		if holder, held := x.System.Holder(address(x)); held {
			return step.Word(holder.Program), nil
		}
		return step.Word("none"), nil
	}
}

func parseAvailable(a *step.Args) step.Action {
	pool := takePool(a)
	return func(x *step.Exec) (step.Value, error) { return step.Count(x.System.Available(pool)), nil }
}

func parseAdvance(a *step.Args) step.Action {
	span := takeTime(a)
	return try(func(x *step.Exec) error { return x.System.Advance(span(x)) })
}

func parseSend(a *step.Args) step.Action {
	program, data := takeProgram(a), a.OptionalValue("the message")
	return func(x *step.Exec) (step.Value, error) { return awaitReplies(x.System, x.System.Send(program, data(x))) }
}

// awaitReplies lets a message run, and returns its replies, joined.
func awaitReplies(sys *system.System, entry *system.Entry) (step.Value, error) {
	if err := sys.Settle(); err != nil {
		return step.Value{}, err
	}
	if !entry.Done {
		return step.Value{}, fmt.Errorf("the message has not ended: %w", step.ErrWaits)
	}
	return step.Data(bytes.Join(entry.Replies, nil)), entry.Err
}

func parseFault(a *step.Args) step.Action {
	var fault system.Fault
	a.Check(fault.Kind.UnmarshalText([]byte(a.Word("the kind of fault"))))
	if named := a.Named("at"); named != nil {
		a.Check(fault.At.UnmarshalText([]byte(named.Word("the time"))))
	}
	module, ordinal := step.Fixed(0), step.Fixed[uint64](0)
	switch fault.Kind {
	case system.ModuleDown, system.ModuleUp:
		module = a.Int("the module")
	case system.ModuleSlow:
		module = a.Int("the module")
		factor, err := strconv.ParseFloat(a.Word("the factor"), 64)
		if err != nil {
			a.Failf("the factor must be a number")
		}
		fault.Factor = factor
	case system.IOError, system.IOErrorEnds:
		fault.Type, ordinal = takeRecord(a)
	case system.PowerFailure:
	}
	return try(func(x *step.Exec) error {
		fault := fault
		fault.Module, fault.Ordinal = module(x), ordinal(x)
		return x.System.Inject(fault)
	})
}

func parseCrashAt(a *step.Args) step.Action {
	point, err := commit.ParseCrashPoint(a.Word("the crash point"))
	a.Check(err)
	return try(func(x *step.Exec) error { return x.System.CrashAt(point) })
}

func parseRecoup(a *step.Args) step.Action {
	repair := a.Flag("repair")
	return try(func(x *step.Exec) error {
		found, err := x.System.Recoup()
		if err != nil {
			return err
		}
		if repair {
			x.System.Repair(found)
		}
		return found.Err()
	})
}

func parseUpdatePools(*step.Args) step.Action {
	return func(x *step.Exec) (step.Value, error) { return step.Count(x.System.UpdatePools()), nil }
}

func audit(s *system.System) (err error) {
	for _, check := range s.Audit() {
		if check.Err != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", check.Name, check.Err))
		}
	}
	return err
}

func parseCount(a *step.Args) step.Action {
	counts := map[string]func(*system.System) uint64{
		"finds":     func(s *system.System) uint64 { return s.Counters().Finds },
		"files":     func(s *system.System) uint64 { return s.Counters().Files },
		"reads":     func(s *system.System) uint64 { return s.Counters().Reads },
		"writes":    func(s *system.System) uint64 { return s.Counters().Writes },
		"dumps":     func(s *system.System) uint64 { return uint64(len(s.Dumps())) },
		"deadlocks": func(s *system.System) uint64 { return uint64(len(s.Deadlocks())) },
		"ecbs":      func(s *system.System) uint64 { return uint64(s.Machine.InUse()) },
	}
	a.CountsDumps = strings.EqualFold(a.Peek(), "dumps")
	count := takeChoice(a, "what to count", counts)
	return func(x *step.Exec) (step.Value, error) { return step.Count(count(x.System)), nil }
}
