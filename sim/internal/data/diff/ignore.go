package diff

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// ignored is what a comparison leaves out.
type ignored struct {
	fields, whole data.Names
	spans         []span
}

// A span is some bytes of each record, or LREC, that a name covers.
type span struct {
	name       string
	at, length int
}

var spanForm = regexp.MustCompile(`^(.+)\+(\d{1,8}):(\d{1,8})$`)

// add reads things to leave out. Names are those of the types, files and data sets.
func (i *ignored) add(things []string, s *data.Schema, names data.Names) error {
	fields := append(data.Names{filedBy, forwardChain}, s.Fields.Names()...)
	for _, g := range s.Declared.Globals {
		fields = append(fields, tagsOf(g)...)
	}
	for _, thing := range things {
		switch form := spanForm.FindStringSubmatch(thing); {
		case fields.Has(thing):
			i.fields = append(i.fields, thing)
		case names.Has(thing):
			i.whole = append(i.whole, thing)
		case form != nil && names.Has(form[1]):
			at, _ := strconv.Atoi(form[2]) // the form allows only numbers that fit
			length, _ := strconv.Atoi(form[3])
			i.spans = append(i.spans, span{form[1], at, length})
		default:
			name, _, _ := strings.Cut(thing, "+")
			return fmt.Errorf("cannot ignore %.64q: give a field, a record type, file, global or data set, or NAME+OFFSET:LENGTH%s",
				thing, text.DidYouMean(name, append(fields, names...)))
		}
	}
	return nil
}

func tagsOf(g keypoint.Global) []string { return slices.Sorted(maps.Keys(g.Fields)) }

// blanked returns a copy of some of an item's contents, with zeros for what is left out.
func (i *ignored) blanked(item *data.Item, contents []byte, s shape) []byte {
	contents = slices.Clone(contents)
	blank := func(from, to int) {
		from, to = max(from, s.idLen), min(to, len(contents))
		if from < to {
			clear(contents[from:to])
		}
	}
	for _, f := range s.fields {
		if i.fields.Has(f.name) {
			blank(f.from, f.to)
		}
	}
	for _, span := range i.spans {
		if (data.Names{span.name}).Cover(item) {
			blank(span.at-s.origin, span.at+span.length-s.origin)
		}
	}
	return contents
}
