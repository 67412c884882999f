package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/tpfsim/tpfsim/internal/dc"
)

// ErrNotNumber is the error of a cell that is no number in any way of writing.
var ErrNotNumber = errors.New("not a number")

// The ways to write a number, with a decimal point and with a decimal comma.
var (
	withPoint = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([, '’\x{A0}\x{202F}]\d{3})+)(\.\d*)?([eE][-+]?\d{1,3})?$`)
	withComma = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([. '’\x{A0}\x{202F}]\d{3})+)(,\d*)?([eE][-+]?\d{1,3})?$`)
)

// Number returns a cell of a column as Go writes numbers: "1.234,5" gives "1234.5".
// It is text, so that no digit is lost. One such as "1,234", which can be read in
// two ways, is read as the first rows of its column are. If they do not tell, a
// file with semicolons has decimal commas and any other has points; a number with
// the other mark is refused.
func (r *Reader) Number(column int, cell string) (string, error) {
	if whole, decimals, _ := strings.Cut(cell, "."); dc.IsDigits(whole) && (whole == cell || dc.IsDigits(decimals) && r.markOf(column) == '.') {
		return cell, nil // as most are, and the patterns are slow
	}
	cell = strings.Replace(strings.TrimSpace(cell), "−", "-", 1)
	if mantissa, _, _ := strings.Cut(strings.ToLower(cell), "e"); !strings.ContainsAny(mantissa, "0123456789") {
		return "", fmt.Errorf("%.40q is %w", cell, ErrNotNumber)
	}
	point, comma := withPoint.MatchString(cell), withComma.MatchString(cell)
	switch {
	case !point && !comma:
		return "", fmt.Errorf("%.40q is %w", cell, ErrNotNumber)
	case !comma || !strings.ContainsAny(cell, ".,"):
		return plain(cell, '.'), nil
	case !point:
		return plain(cell, ','), nil
	case r.markOf(column) != 0:
		return plain(cell, r.markOf(column)), nil
	}
	usual := byte('.')
	if r.separator == ';' {
		usual = ','
	}
	if strings.IndexByte(cell, usual) < 0 {
		return "", fmt.Errorf("%q may be %s or %s; write it without a mark for thousands, or with a 0 more after the decimal mark",
			cell, plain(cell, '.'), plain(cell, ','))
	}
	return plain(cell, usual), nil
}

func (r *Reader) markOf(column int) byte {
	if column >= len(r.marks) {
		return 0
	}
	return r.marks[column]
}

// shownMark returns the decimal mark of a cell that is a number in only one way, or 0.
func shownMark(cell string) byte {
	point, comma := withPoint.MatchString(cell), withComma.MatchString(cell)
	switch {
	case point == comma || !strings.ContainsAny(cell, "0123456789"):
		return 0
	case point:
		return '.'
	}
	return ','
}

func plain(number string, mark byte) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == rune(mark):
			return '.'
		case strings.ContainsRune("0123456789+-eE", r):
			return r
		}
		return -1
	}, number)
}
