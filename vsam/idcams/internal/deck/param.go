package deck

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/dc"
)

// An Error is a fault in a command, with the IDCAMS message that reports it.
type Error struct {
	Line    int
	Message string // such as "IDC3211I KEYWORD 'X' IS IMPROPER"
	Detail  string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s: %s", e.Line, e.Message, e.Detail) }

// Quoting is how a value was written (VS-119).
type Quoting uint8

// The quotings.
const (
	Bare Quoting = iota
	Quoted
	Hex
	Binary
)

// A Param is a keyword or a value, and the list in parentheses after it. A list
// with nothing before it has no Text.
type Param struct {
	Text    string // in upper case
	Quoting Quoting
	Line    int
	List    []Param
	HasList bool
}

// Invalid returns the error for a value that is not allowed.
func (p Param) Invalid(format string, args ...any) *Error {
	return &Error{p.Line, fmt.Sprintf("IDC3203I ITEM '%s' DOES NOT ADHERE TO RESTRICTIONS", p.Text), fmt.Sprintf(format, args...)}
}

// Number returns the value as a number, which must be from minValue to maxValue.
func (p Param) Number(minValue, maxValue uint64) (uint64, error) {
	base := [...]int{Bare: 10, Quoted: 10, Hex: 16, Binary: 2}[p.Quoting]
	n, err := strconv.ParseUint(p.Text, base, 64)
	if err != nil || n < minValue || n > maxValue {
		return 0, p.Invalid("a number from %d to %d belongs here", minValue, maxValue)
	}
	return n, nil
}

// Key returns the value as bytes. A * at the end marks a generic key, and is
// dropped (VS-148).
func (p Param) Key(page codepage.Page) ([]byte, error) {
	var key []byte
	var err error
	switch p.Quoting {
	case Hex:
		key, err = dc.FromHex(p.Text)
		if err != nil {
			err = errors.New("only hex digits go in X'..'")
		}
	case Binary:
		err = errors.New("a key is characters or X'..'")
	default:
		key, err = page.Encode(strings.TrimSuffix(p.Text, "*"))
	}
	if err != nil {
		return nil, p.Invalid("%v", err)
	}
	return key, nil
}

// maxNesting is how deep parentheses may go. No command needs more than 3.
const maxNesting = 16

// params reads parameters up to the end of tokens or a closing parenthesis, and
// returns the tokens that are left.
func params(tokens []token, depth int) (list []Param, rest []token, err *Error) {
	for len(tokens) > 0 && tokens[0].kind != closing {
		t := tokens[0]
		p := Param{Line: t.line}
		switch {
		case t.kind == fault:
			return nil, nil, delimiter(t.line, t.text)
		case t.kind == operator:
			return nil, nil, delimiter(t.line, fmt.Sprintf("%s needs quotes; a keyword takes its value in parentheses", t.text))
		case t.is("-") || t.is("+"):
			return nil, nil, delimiter(t.line, "nothing may follow a continuation mark, not even a comment") // VS-116
		case t.kind == word:
			p.Text, p.Quoting, tokens = t.text, t.quoting, tokens[1:]
		}
		p.HasList = len(tokens) > 0 && tokens[0].kind == opening
		if p.HasList {
			if depth == maxNesting {
				return nil, nil, delimiter(t.line, fmt.Sprintf("parentheses go over %d deep", maxNesting))
			}
			last := tokens[len(tokens)-1].line
			p.List, tokens, err = params(tokens[1:], depth+1)
			if err != nil {
				return nil, nil, err
			}
			if len(tokens) == 0 {
				return nil, nil, delimiter(last, fmt.Sprintf(
					"the parenthesis of %s( is still open where the command ends; a line that goes on ends with -", p.Text))
			}
			tokens = tokens[1:]
		}
		list = append(list, p)
	}
	return list, tokens, nil
}

func delimiter(line int, detail string) *Error {
	return &Error{line, "IDC3205I DELIMITER IS NOT PROPERLY PRECEDED OR MATCHED", detail}
}
