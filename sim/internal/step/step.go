package step

import "github.com/tpfsim/tpfsim/ecb"

// Sys is who takes the steps that are no ECB's.
const Sys = "sys"

// A Kind tells a call from the steps that ask after an earlier one.
type Kind uint8

// The kinds of step.
const (
	CallStep Kind = iota
	Waiting       // the label's call is still blocked
	Resumes       // it has ended
)

// A Step is one line: WHO: CALL ARGUMENTS [-> $name] [=> OUTCOME].
type Step struct {
	File string
	Line int
	Who  string // a label or Sys; empty in a program
	Kind Kind
	Name string // of the call, as the table has it; empty for an operator command
	Text string // the call and its arguments, as written
	Save string
	Want Outcome
	// CountsDumps says that its value is the count of the system's dumps.
	CountsDumps bool

	action Action
	saveAs variable
}

func (s *Step) String() string {
	if s.Who == "" {
		return s.Text
	}
	return s.Who + ": " + s.Text
}

// Run carries out a call, and saves its result. A system error does not return.
func (s *Step) Run(x *Exec) (r Result) {
	if x.ECB == nil {
		defer catchOperandError(&r.Err)
	}
	s.run(x, &r)
	r.Fields = x.lastRead.describe()
	return r
}

func (s *Step) run(x *Exec, r *Result) {
	if x.ECB != nil {
		ecb.Internal(x.ECB).SetPlace(s.File, s.Line)
	}
	x.lastRead.data = nil
	r.Value, r.Err = s.action(x)
	x.latestErr = r.Err
	if s.Save != "" && r.Err == nil {
		x.save(s.saveAs, r.Value)
	}
}

// Keep saves a result, if the step asks for that.
func (s *Step) Keep(r Result, x *Exec) {
	if s.Save != "" && r.OK() {
		x.save(s.saveAs, r.Value)
	}
}
