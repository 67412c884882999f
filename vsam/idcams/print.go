package idcams

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
)

func printKeywords() []deck.Keyword {
	return slices.Concat(inputKeywords(), spanKeywords(), []deck.Keyword{
		flag("CHARACTER CHAR CH", "format"), flag("HEX", "format"), flag("DUMP", "format"), single("OUTFILE OFILE", outputGroup),
	})
}

// print is PRINT (VS-155).
func (c *command) print() error {
	args, err := deck.Bind(c.Params, printKeywords())
	if err != nil {
		return err
	}
	from, err := c.allocate(args, inputGroup)
	if err != nil {
		return err
	}
	in, err := c.openSource(from, args, host.Sizes{})
	if err != nil {
		return err
	}
	var printed uint64
	err = c.printTo(args, func(printLine func(string)) error {
		printLine("LISTING OF DATA SET -" + in.name)
		return c.each(in, func(r record) error {
			printLine("")
			printLine(c.heading(in, r, args.Has("CHARACTER")))
			for _, line := range c.body(r.Data, args) {
				printLine(line)
			}
			printed++
			return nil
		})
	})
	c.listing.printLine("")
	c.listProcessed(printed)
	if printed == 0 { // jobs test for an empty file this way
		c.outcome.raise(outcome{code: Warning})
	}
	return cmp.Or(err, in.close())
}

// heading says which record follows (VS-156).
func (c *command) heading(in *source, r record, characters bool) string {
	switch {
	case in.ordering == nil:
		return fmt.Sprint("RECORD SEQUENCE NUMBER - ", r.number)
	case in.ordering.Kind.Numbered():
		return fmt.Sprint("RELATIVE RECORD NUMBER - ", r.RRN())
	case in.ordering.KeyLen == 0:
		return fmt.Sprintf("RBA OF RECORD - %16d", r.RBA)
	case characters:
		return "KEY OF RECORD - " + c.page.Display(r.Key)
	}
	return fmt.Sprintf("KEY OF RECORD - %X", r.Key)
}

func (c *command) body(data []byte, args deck.Args) (lines []string) {
	const lineLen, dumpBytes = 120, 32
	switch {
	case args.Has("CHARACTER"):
		for part := range slices.Chunk(data, lineLen) {
			lines = append(lines, strings.TrimRight(c.page.Display(part), " "))
		}
	case args.Has("HEX"):
		for part := range slices.Chunk(data, lineLen/2) {
			lines = append(lines, fmt.Sprintf("%X", part))
		}
	default:
		for part := range slices.Chunk(data, dumpBytes) {
			lines = append(lines, fmt.Sprintf("%06X  %-73s  *%-32s*", len(lines)*dumpBytes, hexWords(part), c.page.Display(part)))
		}
	}
	return lines
}

// hexWords returns bytes as words of hex, with a wider gap after the fourth.
func hexWords(data []byte) string {
	var words []string
	for word := range slices.Chunk(data, 4) {
		if len(words) == 4 {
			words = append(words, "")
		}
		words = append(words, fmt.Sprintf("%X", word))
	}
	return strings.Join(words, " ")
}
