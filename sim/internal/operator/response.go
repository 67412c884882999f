package operator

import (
	"fmt"
	"regexp"
	"strings"
	"text/tabwriter"
	"time"
)

// A severity is the last letter of a message id (KP-87).
type severity byte

const (
	normal    severity = 'I'
	attention severity = 'W'
	refused   severity = 'E'
)

const (
	// unnumbered stands wherever IBM's number for a message is not known, so that
	// no id of ours can be taken for one of theirs.
	unnumbered = 0
	// simulatorPrefix starts a message that answers no known command.
	simulatorPrefix = "TSIM"
)

// message writes "ppppnnnnx hh.mm.ss text". The clock is the virtual one.
func (t *Terminal) message(number int, s severity, text string) {
	now := t.system.Now()
	fmt.Fprintf(&t.response, "%s%04d%c %02d.%02d.%02d %s\n", t.prefix, number, s, now/time.Hour%24, now/time.Minute%60, now/time.Second%60, text)
}

var header = regexp.MustCompile(`^[A-Z]{4}\d{4}[IAWET] \d\d\.\d\d\.\d\d `)

// CutHeader returns a line of a response without its id and time.
func CutHeader(line string) string { return header.ReplaceAllString(line, "") }

func (t *Terminal) say(format string, args ...any) {
	t.message(unnumbered, normal, fmt.Sprintf(format, args...))
}

func (t *Terminal) warn(format string, args ...any) {
	t.message(unnumbered, attention, fmt.Sprintf(format, args...))
}

// rows are the body of a display. Tabs separate the columns.
type rows []string

func (r *rows) add(format string, args ...any) { *r = append(*r, fmt.Sprintf(format, args...)) }

// display writes a message, rows in columns, and END OF DISPLAY (KP-88).
func (t *Terminal) display(title string, body rows) { t.numberedDisplay(unnumbered, title, body) }

// numberedDisplay is display under a message number that IBM documents.
func (t *Terminal) numberedDisplay(number int, title string, body rows) {
	t.message(number, normal, title)
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range body {
		fmt.Fprintln(columns, row)
	}
	_ = columns.Flush() // a Builder takes every write
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(&t.response, strings.TrimRight(line, " \n"))
	}
	t.response.WriteString("END OF DISPLAY\n")
}

// list displays rows under a heading, or says that there are none.
func (t *Terminal) list(title, heading string, body rows, none string) {
	if len(body) == 0 {
		t.display(title, rows{none})
		return
	}
	t.display(title, append(rows{heading}, body...))
}

const word, bytesInRow = 4, 16

// hexRows shows data that starts at an offset: four fullwords a row, and their characters.
func (t *Terminal) hexRows(offset int, data []byte) (body rows) {
	for at := 0; at < len(data); at += bytesInRow {
		row := data[at:min(at+bytesInRow, len(data))]
		var words []string
		for i := 0; i < len(row); i += word {
			words = append(words, fmt.Sprintf("%X", row[i:min(i+word, len(row))]))
		}
		body.add("%08X  %-35s  %s", offset+at, strings.Join(words, " "), t.system.Layout.Page.Display(row))
	}
	return body
}

func yesNo(yes bool) string {
	if yes {
		return "YES"
	}
	return "NO"
}
