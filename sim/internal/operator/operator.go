// Package operator carries out operator commands.
//
// One table describes every command. Dispatch, usage errors, help, completion
// and the check of the manual all come from it.
package operator

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Command is a row of the table.
type Command struct {
	Name string
	// Forms are its operands, one way of giving them each. Words in capitals are
	// keywords; one that ends in small letters may be cut down to its capitals.
	Forms []string
	Doc   string
	// run reads every operand before it changes anything. It answers with
	// Terminal.say and Terminal.display, or returns why it is refused.
	run func(*Terminal, *operands) error
}

// Usage returns the command's forms, one a line.
func (c *Command) Usage() (lines []string) {
	for _, form := range c.Forms {
		lines = append(lines, strings.TrimSpace(c.Name+" "+form))
	}
	return lines
}

// Commands returns the table, in the order of the manual.
var Commands = sync.OnceValue(func() []Command {
	return slices.Concat(stateCommands(), statusCommands(), recordCommands(), ecbCommands(), globalCommands(),
		poolCommands(), hardwareCommands(), showCommands(), zudfmCommands())
})

// Lookup returns the command with a name in any letter case, or nil.
func Lookup(name string) *Command {
	commands := Commands()
	if i := slices.IndexFunc(commands, func(c Command) bool { return strings.EqualFold(c.Name, name) }); i >= 0 {
		return &commands[i]
	}
	return nil
}

// Names lists the commands.
func Names() (names []string) {
	for _, c := range Commands() {
		names = append(names, c.Name)
	}
	return names
}

// Known says what is wrong with a command's name, if anything.
func Known(name string) error {
	if Lookup(name) != nil {
		return nil
	}
	nearest := Lookup(text.Nearest(name, Names()))
	if nearest == nil {
		return fmt.Errorf("no operator command is named %.40s\n  usage: %s", name, text.Some(Names()))
	}
	return fmt.Errorf("no operator command is named %.40s; did you mean %s?%s", name, nearest.Name, usageOf(nearest))
}

func usageOf(c *Command) string { return "\n  usage: " + strings.Join(c.Usage(), "\n         ") }

// ErrUsage matches the error of a command that was mistyped, and so changed nothing.
var ErrUsage = errors.New("the command is mistyped")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// usagef returns an error that is shown with the command's usage.
func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A Terminal is where commands are typed. It is the prime CRAS (KP-107).
type Terminal struct {
	system   *system.System
	prefix   string // of the messages of the command that is running
	response strings.Builder
	monitor  monitor
	zudfm    zudfmLink
}

// NewTerminal returns a terminal of a system.
func NewTerminal(s *system.System) *Terminal { return &Terminal{system: s} }

// Execute runs a command, and returns its response. A refused command is an error too.
func (t *Terminal) Execute(line string) (response string, err error) {
	line = strings.TrimSpace(line)
	end := strings.IndexFunc(line+" ", unicode.IsSpace)
	name, rest := line[:end], strings.TrimSpace(line[end:])
	t.response.Reset()
	command := Lookup(name)
	if command == nil {
		t.prefix = simulatorPrefix
		return t.refuse(usageError{Known(name)}, "")
	}
	t.prefix = command.Name[1:]
	err = command.run(t, &operands{text: rest, words: strings.Fields(rest)})
	err = cmp.Or(err, t.system.Settle())
	switch { // what is answered has landed
	case errors.Is(err, ErrUsage):
		return t.refuse(err, usageOf(command))
	case err != nil:
		return t.refuse(err, "")
	}
	return t.response.String(), nil
}

func (t *Terminal) refuse(err error, usage string) (string, error) {
	t.message(unnumbered, refused, err.Error()+usage)
	return t.response.String(), err
}
