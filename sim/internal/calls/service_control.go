package calls

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

func controlSteps() step.Group {
	return step.Group{
		Title: "Time, messages and exit",
		Calls: []step.Call{
			{Name: "cpu", Usage: "TIME", Go: "ECB.CPU", Doc: "Spends CPU time, without giving up control.", Parse: onOperand(takeTime, (*ecb.ECB).CPU)},
			{Name: "setoc", Usage: "PERIODS", Go: "ECB.Setoc", Doc: "Extends the application timeout.", Parse: onOperand(takePeriods, (*ecb.ECB).Setoc)},
			{Name: "tmslc", Usage: "TIME [suspend=TIME] [limit=TIME] [hold]|disable", Go: "ECB.Tmslc", Parse: parseTmslc,
				Doc: "Makes the ECB give up control each time it has run that long; with `hold`, even while it holds something."},
			{Name: "dlayc", Go: "ECB.Dlayc", Doc: "Goes to the bottom of the input list.", Parse: plain((*ecb.ECB).Dlayc)},
			{Name: "defrc", Go: "ECB.Defrc", Doc: "Goes to the bottom of the deferred list.", Parse: plain((*ecb.ECB).Defrc)},
			{Name: "istream", Go: "ECB.IStream", Doc: "Gives the ECB's I-stream, counted from 1.", Parse: parseIStream},
			{Name: "message", Usage: "[OFFSET LENGTH]", Go: "ECB.Message", Doc: "Gives the input message, or part of it.", Parse: parseMessage},
			{Name: "word", Usage: "N", Go: "ECB.Message", Doc: "Gives word N of the message, from 0; digits give a number. Past the last it is the error `no_word`.", Parse: parseWord},
			{Name: "send", Usage: "PROGRAM [VALUE]", Parse: parseReceive,
				Doc: "As a label's only step in a `together` block: the label is a message to the program, and gives its replies, joined."},
			{Name: "routc", Usage: "VALUE", Go: "ECB.Routc", Doc: "Sends a reply.", Parse: onOperand(takeReply, (*ecb.ECB).Routc)},
			{Name: "serrc_op", Usage: `NUMBER ["MESSAGE"] [return|catastrophic] [prefix=LETTER]`, Go: "ECB.Serrc", Doc: "Takes a dump, by default with exit.", Parse: parseDump((*ecb.ECB).Serrc)},
			{Name: "snapc", Usage: `NUMBER ["MESSAGE"] [return] [prefix=LETTER]`, Go: "ECB.Snapc", Doc: "Takes a snapshot dump.", Parse: parseDump((*ecb.ECB).Snapc)},
			{Name: "fail", Usage: `"TEXT"`, Doc: "Ends the message, set-up or check as failed, as a Go program does by returning an error.", Parse: parseFail},
			{Name: "exitc", Go: "ECB.Exitc", Doc: "Ends the ECB.", Parse: plain((*ecb.ECB).Exitc)},
		},
		Errors: []step.NamedError{{Name: "ipl", Err: ecb.ErrIPL}, {Name: "no_word", Err: errNoWord}},
	}
}

func takeTime(a *step.Args) step.Operand[time.Duration] { return a.Time("the time") }

func takePeriods(a *step.Args) step.Operand[int] { return a.Int("the count of periods") }

func takeReply(a *step.Args) step.Operand[[]byte] { return a.Value("the reply") }

func parseTmslc(a *step.Args) step.Action {
	if a.Flag("disable") {
		return do(func(x *step.Exec) { x.ECB.Tmslc(ecb.TimeSlice{}) })
	}
	holding, run, suspend, limit := a.Flag("hold"), a.Time("the run time"), takeOptionalTime(a, "suspend"), takeOptionalTime(a, "limit")
	return do(func(x *step.Exec) {
		x.ECB.Tmslc(ecb.TimeSlice{Run: run(x), Suspend: suspend(x), Limit: limit(x), WhileHolding: holding})
	})
}

// takeOptionalTime takes key=TIME, which is 0 if it is not there.
func takeOptionalTime(a *step.Args, key string) step.Operand[time.Duration] {
	if named := a.Named(key); named != nil {
		return named.Time(key)
	}
	return step.Fixed[time.Duration](0)
}

func parseIStream(*step.Args) step.Action {
	return func(x *step.Exec) (step.Value, error) {
		ecb.Internal(x.ECB).TouchLayer(kernel.IdentityResource, 0, false)
		return step.Count(x.ECB.IStream()), nil
	}
}

func parseMessage(a *step.Args) step.Action {
	part := takeSpan(a)
	return func(x *step.Exec) (step.Value, error) { return step.Data(part(x, x.ECB.Message())), nil }
}

var errNoWord = errors.New("the message has no such word")

func parseWord(a *step.Args) step.Action {
	n, page := a.Int("the word's number"), a.Page()
	return func(x *step.Exec) (step.Value, error) {
		word, ok := step.WordOf(x.ECB.Message(), n(x), page)
		if !ok {
			return word, fmt.Errorf("%w: it is %.80q", errNoWord, page.Decode(x.ECB.Message()))
		}
		return word, nil
	}
}

func parseFail(a *step.Args) step.Action {
	reason := a.Text("the text")
	return try(func(x *step.Exec) error { return &step.FailError{Text: reason(x)} })
}

func parseReceive(a *step.Args) step.Action {
	program, data := takeProgram(a), a.OptionalValue("the message")
	return do(func(x *step.Exec) { ecb.Internal(x.ECB).Receive(program, data(x)) })
}

func parseDump(method func(*ecb.ECB, ecb.SystemError)) func(*step.Args) step.Action {
	return func(a *step.Args) step.Action {
		number, action, message := a.UpTo("the number", math.MaxUint32), ecb.Exit, ""
		switch {
		case a.Flag("return"):
			action = ecb.Return
		case a.Flag("catastrophic"):
			action = ecb.Catastrophic
		}
		if a.More() {
			message = a.Word("the message")
		}
		prefix := takeDumpPrefix(a)
		return do(func(x *step.Exec) {
			method(x.ECB, ecb.SystemError{Action: action, Prefix: prefix, Number: uint32(number(x)), Message: message})
		})
	}
}

func takeDumpPrefix(a *step.Args) byte {
	named := a.Named("prefix")
	if named == nil {
		return 0
	}
	letter := strings.ToUpper(named.Word("the prefix"))
	if len(letter) != 1 {
		a.Failf("the prefix is one letter")
		return 0
	}
	return letter[0]
}
