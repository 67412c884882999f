package sheet

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

// How far from the top of the file the header may be.
const (
	sampleLen    = 64 << 10
	maxTitleRows = 100
)

// checkStart refuses a file that is empty, or is a workbook.
func checkStart(file *bufio.Reader) error {
	start, err := file.Peek(4)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(start) == 0:
		return errors.New("the file is empty")
	case string(start) == "PK\x03\x04" || string(start) == "\xD0\xCF\x11\xE0":
		return errors.New("the file is a workbook or an archive; save its sheet as CSV")
	}
	return nil
}

// A dialect says what separates the cells, and where the header is.
type dialect struct {
	separator    rune
	line, offset int // from 0
}

func (d dialect) reader(source io.Reader) *csv.Reader {
	rows := csv.NewReader(source)
	rows.Comma, rows.FieldsPerRecord = d.separator, -1
	rows.TrimLeadingSpace = d.separator != '\t' // which it would take for a blank
	return rows
}

// findDialect tries each separator on each of the first lines.
func findDialect(sample string, known func(string) bool) (best dialect, found bool) {
	var here dialect
	most := 0
	for line := range strings.Lines(sample) {
		for _, here.separator = range ",;\t|" {
			cells, _ := here.reader(strings.NewReader(line)).Read() // a line that is not CSV is no header
			count := 0
			for _, cell := range cells {
				if known(clean(cell)) {
					count++
				}
			}
			if count > most {
				best, most = here, count
			}
		}
		here.line++
		here.offset += len(line)
		if here.line > maxTitleRows {
			break
		}
	}
	return best, most > 0
}

// decimalMarks returns the mark of each column that has a number which shows it.
func (d dialect) decimalMarks(sample string) (marks []byte) {
	rows := d.reader(strings.NewReader(sample[:strings.LastIndexByte(sample, '\n')+1]))
	for {
		cells, err := rows.Read()
		if err != nil {
			return marks
		}
		for column, cell := range cells {
			if column == len(marks) {
				marks = append(marks, 0)
			}
			if marks[column] == 0 {
				marks[column] = shownMark(cell)
			}
		}
	}
}
