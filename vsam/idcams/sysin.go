package idcams

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
)

const unreadCommands = "its commands could not be read"

// idcams runs a step of PGM=IDCAMS.
func (r *run) idcams(s *jcl.Step) outcome {
	var file string
	var cards []deck.Card
	result := r.within(s, func(c *command) (err error) {
		file, cards, err = r.sysin(s, func(path string) ([]deck.Card, error) {
			r.files.Protect(path)
			return readDeck(path)
		}, c.deckIn)
		if err != nil {
			c.report(Severe, "IDC3300I  ERROR OPENING SYSIN", "%v", err)
			c.protectStep(unreadCommands, s.DDs["SYSIN"] != nil)
		}
		return nil
	})
	if result.code >= Failed {
		r.noteUnfinished(s, action{unreadable: true})
		return result
	}
	return r.commands(s, file, cards)
}

// sysin returns a step's commands, and the file that their line numbers are of. It is told
// how to read a file of the user's, and any other data set.
func (r *run) sysin(s *jcl.Step, readFile func(path string) ([]deck.Card, error),
	readDataSet func(jcl.DD) (file string, cards []deck.Card, err error),
) (file string, cards []deck.Card, err error) {
	if dd, ok := r.givenFor(s, "SYSIN"); ok {
		cards, err = readFile(dd.Path)
		return dd.Path, cards, err
	}
	statements := s.DDs["SYSIN"]
	if statements == nil {
		return "", nil, errors.New("the step has no SYSIN DD statement")
	}
	for _, statement := range statements {
		more := statement.Cards
		file = r.Name
		if dd, given := r.given(statement.DataSet); given && statement.Kind == jcl.DataSet {
			file = dd.Path
			more, err = readFile(file)
		} else if statement.Kind == jcl.DataSet {
			file, more, err = readDataSet(statement)
		}
		if err != nil {
			return "", nil, err
		}
		cards = append(cards, more...)
	}
	if len(statements) > 1 { // lines must ascend, so count them afresh
		for i := range cards {
			cards[i].Line = i + 1
		}
		file = "the concatenated SYSIN"
	}
	return file, cards, nil
}

// deckIn returns the cards of a data set that a job made.
func (c *command) deckIn(statement jcl.DD) (file string, cards []deck.Card, err error) {
	name := statement.DataSet
	a, err := c.allocateDataSet(statement, name)
	if err != nil {
		return "", nil, fmt.Errorf("give the file that holds its commands with --dd '%s=PATH'", cmp.Or(name, "SYSIN"))
	}
	in, err := c.openSource(a, nil, host.Sizes{})
	if err != nil {
		return "", nil, err
	}
	size := 0
	err = c.each(in, func(r record) error {
		size += len(r.Data)
		if size > text.MaxFileSize {
			return fmt.Errorf("%s is over the limit of %d MB", name, text.MaxFileSize>>20)
		}
		cards = append(cards, deck.Card{Line: len(cards) + 1, Text: c.page.Decode(r.Data)})
		return nil
	})
	return name, cards, cmp.Or(err, in.close())
}

func readDeck(path string) ([]deck.Card, error) {
	data, err := text.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	decoded, err := deck.Decode(path, data)
	return deck.Cards(decoded), err
}
