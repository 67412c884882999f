package step

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// A Parser reads the steps of one file.
type Parser struct {
	File   string
	Config *system.Config
	Page   codepage.Page
	// SharesResults allows any $name as an argument, since a step elsewhere may save it.
	SharesResults bool
	// DeclaredAll says that [Parser.Declare] has seen every step that shares results,
	// so an unknown $name in an expression is a typo after all.
	DeclaredAll bool
	// Replay reads retired spellings, which the text in a saved failure may have.
	Replay bool
	// Command says what is wrong with an operator command's name, if anything.
	Command func(name string) error

	table    *Table
	fields   *dsect.Table
	saved    map[string]bool
	declared map[declaration]bool
}

type declaration struct {
	kind NameKind
	name string
}

// NewParser returns a parser of a table's calls, for a configuration that has been validated.
func NewParser(file string, c *system.Config, table *Table) *Parser {
	page, _ := codepage.Parse(c.CodePage)
	fields, _ := c.Fields()
	return &Parser{File: file, Config: c, Page: page, table: table, fields: fields, saved: map[string]bool{}, declared: map[declaration]bool{}}
}

// Declare notes the names and saved results that some lines make, so that a
// line may use one that a later line makes.
func (p *Parser) Declare(lines string) {
	for line := range strings.Lines(lines) {
		tokens, _ := tokenize(line)
		for i := 1; i < len(tokens); i++ {
			before := strings.ToLower(tokens[i-1].text)
			if before == "->" {
				p.saved[tokens[i].text] = true
			}
			for _, call := range p.table.declaring {
				if strings.HasSuffix(before, strings.ToLower(call.Name)) { // a label may touch it
					name, _ := unquote(tokens[i].text)
					p.declared[declaration{call.Declares, name}] = true
				}
			}
		}
	}
}

// Words returns the words of a line before its comment. A blank line has none.
func Words(line string) (words []string) {
	tokens, _ := tokenize(line)
	for _, t := range tokens {
		words = append(words, t.text)
	}
	return words
}

// Parse reads a step that starts with WHO. It returns nil for a line with no step.
func (p *Parser) Parse(number int, line string) (*Step, error) { return p.parse(number, line, true) }

func (p *Parser) parse(number int, line string, labelled bool) (*Step, error) {
	tokens, commentAt := tokenize(line)
	if len(tokens) == 0 {
		return nil, nil
	}
	s := &Step{File: p.File, Line: number}
	tokens, err := s.takeWho(tokens, labelled)
	if err == nil {
		err = p.parseStep(s, line, tokens)
	}
	if err != nil {
		return nil, &text.Error{File: p.File, Line: number, Err: cmp.Or(text.Typographic(line[:commentAt]), err)}
	}
	return s, nil
}

func (s *Step) takeWho(tokens []token, labelled bool) ([]token, error) {
	who, call, hasWho := strings.Cut(tokens[0].text, ":")
	switch {
	case !labelled && hasWho:
		return nil, fmt.Errorf("a program's steps have no label; leave out \"%.40s:\"", who)
	case !labelled:
		return tokens, nil
	case !hasWho || !isName(who):
		return nil, errors.New("a step starts with a label or sys, and a colon, as in A: tx_begin")
	}
	s.Who = who
	if strings.EqualFold(who, Sys) {
		s.Who = Sys
	}
	if call == "" {
		return tokens[1:], nil
	}
	tokens[0] = token{call, tokens[0].at + len(who) + 1}
	return tokens, nil
}

// cutTokens splits tokens at the first separator.
func cutTokens(tokens []token, separator string) (before, after []token, found bool) {
	if i := slices.IndexFunc(tokens, func(t token) bool { return t.text == separator }); i >= 0 {
		return tokens[:i], tokens[i+1:], true
	}
	return tokens, nil, false
}

func (p *Parser) parseStep(s *Step, line string, tokens []token) (err error) {
	tokens, outcome, expects := cutTokens(tokens, "=>")
	tokens, save, saves := cutTokens(tokens, "->")
	if len(tokens) == 0 {
		return errors.New("the call is missing; a step is WHO: CALL ARGUMENTS [-> $name] [=> OUTCOME]")
	}
	if saves {
		s.Save, err = p.saveTarget(save)
		if err != nil {
			return err
		}
		s.saveAs = variableNamed(s.Save)
	}
	last := tokens[len(tokens)-1]
	s.Text = line[tokens[0].at : last.at+len(last.text)]
	if expects {
		s.Want, err = p.outcome(line, outcome)
		if err != nil {
			return err
		}
	}
	warning, err := p.parseCall(s, tokens)
	if err != nil || s.Want.Allows("error") || s.Want.Allows("dump") {
		return err
	}
	return cmp.Or(warning, p.checkWord(s))
}

// saveTarget reads what follows a ->.
func (p *Parser) saveTarget(tokens []token) (string, error) {
	if len(tokens) != 1 || savedHead.FindString(tokens[0].text) != tokens[0].text {
		return "", errors.New("-> takes one $name, and comes before any => OUTCOME")
	}
	name := tokens[0].text
	if p.isParam(name) {
		return "", fmt.Errorf("%s is one of the `params`, which no step can change; save under another name", name)
	}
	p.saved[name] = true
	return name, nil
}

func (p *Parser) parseCall(s *Step, tokens []token) (warning, err error) {
	name, system := strings.ToLower(tokens[0].text), s.Who == Sys
	call := p.table.Lookup(name, system)
	switch kind, asks := map[string]Kind{"waiting": Waiting, "resumes": Resumes}[name]; {
	case asks && s.Who != "" && !system:
		s.Kind = kind
		if len(tokens) > 1 || kind == Waiting && s.Want.Text != "" {
			return nil, errors.New("write WHO: waiting, or WHO: resumes [=> OUTCOME]")
		}
		return nil, nil
	case call == nil && system && name[0] == 'z' && p.Command != nil:
		s.action = p.newArgs(nil).operatorCommand(s.Text)
		return p.Command(tokens[0].text), nil
	case call == nil:
		return nil, p.unknownCall(tokens[0].text, s.Who)
	}
	arguments, err := p.respell(call, tokens[1:])
	if err != nil {
		return nil, err
	}
	a := p.newArgs(arguments)
	s.Name, s.Want.countsErrors = call.Name, call.CountsErrors
	s.action = call.Parse(a)
	s.CountsDumps = a.CountsDumps
	a.finish()
	if a.err != nil {
		return nil, fmt.Errorf("%w\n  usage: %s", a.err, call.Form())
	}
	return a.warning, nil
}

// respell refuses a retired spelling among a call's arguments, or for a replay replaces it.
func (p *Parser) respell(call *Call, arguments []token) (present []token, _ error) {
	if p.table.Respell == nil {
		return arguments, nil
	}
	for i, t := range arguments {
		switch now, retired := p.table.Respell(call.Name, i, t.text); {
		case !retired:
			present = append(present, t)
		case !p.Replay && now == "":
			return nil, fmt.Errorf("%s does not take %.40s; leave it out, since it changes nothing", call.Name, t.text)
		case !p.Replay:
			return nil, fmt.Errorf("%s does not take %.40s; write %.40s", call.Name, t.text, now)
		case now != "":
			present = append(present, token{now, t.at})
		}
	}
	return present, nil
}

func (p *Parser) unknownCall(name, who string) error {
	system := who == Sys
	switch other := p.table.Lookup(name, !system); {
	case slices.Contains(controlWords, strings.ToLower(name)):
		return fmt.Errorf("%s belongs in the steps of a [[program]], which a label can run with entrc", name)
	case other != nil && system:
		return fmt.Errorf("%s is an ECB's call, so it needs a label, as in A: %s", name, other.Form())
	case other != nil:
		return fmt.Errorf("%s is a step of the system, as in sys: %s", name, other.Form())
	}
	known := p.table.Names(system)
	if who != "" && !system {
		known = append(known, "waiting", "resumes")
	} else if who == "" {
		known = append(known, controlWords...)
	}
	if nearest := p.table.Lookup(text.Nearest(name, known), system); nearest != nil {
		return fmt.Errorf("no call is named %.40s; did you mean %s?\n  usage: %s", name, nearest.Name, nearest.Form())
	}
	return fmt.Errorf("no call is named %.40s%s", name, text.DidYouMean(name, known))
}

// checkWord catches a mistyped outcome, which would otherwise be taken for a name.
func (p *Parser) checkWord(s *Step) error {
	word, isWord := s.Want.word()
	if call := p.table.Lookup(s.Name, s.Who == Sys); !isWord || call != nil && call.GivesWord {
		return nil
	}
	return fmt.Errorf("%.40s is not an outcome; write %s", word, outcomeForms)
}

// WithOutcome returns a step's line with another outcome, or with none for "". It
// keeps the comment, and the columns where there is room.
func WithOutcome(line, outcome string) string {
	const outcomeColumn = 36
	tokens, commentAt := tokenize(line)
	code, comment, column := line[:commentAt], line[commentAt:], outcomeColumn
	if before, _, found := cutTokens(tokens, "=>"); found {
		column = tokens[len(before)].at
		code = code[:column]
	}
	code = strings.TrimRight(code, " \t")
	if outcome != "" {
		code += strings.Repeat(" ", max(column-len(code), 1)) + "=> " + outcome
	}
	if comment != "" {
		code += strings.Repeat(" ", max(commentAt-len(code), 1)) + comment
	}
	return code
}
