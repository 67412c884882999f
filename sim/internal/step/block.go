package step

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
)

// maxNesting bounds blocks within blocks, and parentheses within parentheses.
const maxNesting = 100

// controlWords start the lines of a program that are not calls.
var controlWords = []string{"if", "else", "endif", "repeat", "endrepeat", "while", "endwhile", "break"}

// An openBlock is an if or a loop whose end has not been read yet, or the program itself.
type openBlock struct {
	head
	word    string // that opened it
	body    block
	then    block // what came before the else
	hasElse bool
}

// A compiler turns the lines of one program into statements.
type compiler struct {
	*Parser
	open []*openBlock
}

// Program turns lines of steps without labels into a program. The numbers are those that
// the lines have in the file; with none, they count from 1.
func (p *Parser) Program(numbers []int, source string) (ecb.Program, error) {
	c := compiler{Parser: p, open: []*openBlock{{}}}
	for i, line := range strings.Split(source, "\n") {
		number := i + 1
		if i < len(numbers) {
			number = numbers[i]
		}
		if err := c.compile(number, line); err != nil {
			return nil, err
		}
	}
	last := c.innermost()
	if last.word != "" {
		return nil, &text.Error{File: p.File, Line: last.line, Err: fmt.Errorf("this %s has no end%[1]s", last.word)}
	}
	return func(e *ecb.ECB) error { return last.body.run(execOf(e)) }, nil
}

func (c *compiler) innermost() *openBlock { return c.open[len(c.open)-1] }

func (c *compiler) add(s statement) { c.innermost().body = append(c.innermost().body, s) }

func (c *compiler) compile(number int, line string) error {
	_, commentAt := tokenize(line)
	code := strings.TrimSpace(line[:commentAt])
	first := wordHead.FindString(code)
	if word := strings.ToLower(first); slices.Contains(controlWords, word) {
		if err := c.control(number, word, strings.TrimSpace(code[len(first):])); err != nil {
			return &text.Error{File: c.File, Line: number, Err: cmp.Or(text.Typographic(code), err)}
		}
		return nil
	}
	s, err := c.parse(number, line, false)
	switch {
	case err != nil || s == nil:
		return err
	case s.Want.Allows("waits"):
		return &text.Error{File: s.File, Line: s.Line, Err: errors.New("a program waits as long as it must, so it cannot expect `waits`")}
	}
	c.add(c.callStatement(s))
	return nil
}

func (c *compiler) control(line int, word, rest string) error {
	switch {
	case word == "if" || word == "while" || word == "repeat":
		return c.begin(line, word, rest)
	case rest != "":
		return fmt.Errorf("%s stands alone on its line, so %.40s needs a line of its own", word, rest)
	case word == "break":
		if !slices.ContainsFunc(c.open, func(b *openBlock) bool { return b.word == "while" || b.word == "repeat" }) {
			return errors.New("break is not inside a repeat or a while")
		}
		c.add(func(*Exec) error { return errBreak })
		return nil
	case word == "else":
		return c.otherwise()
	default:
		return c.end(word)
	}
}

func (c *compiler) begin(line int, word, rest string) error {
	if len(c.open) > maxNesting {
		return fmt.Errorf("blocks are nested deeper than the limit of %d", maxNesting)
	}
	b, usage := &openBlock{head: head{file: c.File, line: line}, word: word}, word+" CONDITION"
	if word == "repeat" {
		usage = "repeat COUNT [-> $name]"
		tokens, _ := tokenize(rest)
		if before, save, saves := cutTokens(tokens, "->"); saves {
			name, err := c.saveTarget(save)
			if err != nil {
				return err
			}
			b.counter, rest = new(variableNamed(name)), rest[:tokens[len(before)].at]
		}
	}
	a := c.newArgs(nil)
	b.number = a.expression(rest).number
	if a.err != nil {
		return fmt.Errorf("%w\n  usage: %s", a.err, usage)
	}
	c.open = append(c.open, b)
	return nil
}

// within returns the innermost block, which a word needs to be of some kind.
func (c *compiler) within(kind, word string) (*openBlock, error) {
	switch b := c.innermost(); {
	case b.word == kind:
		return b, nil
	case slices.ContainsFunc(c.open, func(outer *openBlock) bool { return outer.word == kind }):
		return nil, fmt.Errorf("the %s of line %d needs its end%[1]s before this %[3]s", b.word, b.line, word)
	case b.word != "":
		return nil, fmt.Errorf("%s has no %s before it; the %s of line %d ends with end%[3]s", word, kind, b.word, b.line)
	}
	return nil, fmt.Errorf("%s has no %s before it", word, kind)
}

func (c *compiler) otherwise() error {
	b, err := c.within("if", "else")
	switch {
	case err != nil:
		return err
	case b.hasElse:
		return fmt.Errorf("the if of line %d already has an else", b.line)
	}
	b.then, b.body, b.hasElse = b.body, nil, true
	return nil
}

func (c *compiler) end(word string) error {
	b, err := c.within(strings.TrimPrefix(word, "end"), word)
	if err != nil {
		return err
	}
	c.open = c.open[:len(c.open)-1]
	switch {
	case b.word == "repeat":
		c.add(b.repeatStatement(b.body))
	case b.word == "while":
		c.add(b.whileStatement(b.body))
	case b.hasElse:
		c.add(b.ifStatement(b.then, b.body))
	default:
		c.add(b.ifStatement(b.body, nil))
	}
	return nil
}
