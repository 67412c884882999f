// Package global keeps the globals in memory and files them, and keeps the
// system keypoint. It knows an ECB only by its id.
package global

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
)

const (
	defaultSize = 1055 // that of a #GLOBL record
	maxFieldLen = 256
	maxNameLen  = 8 // of a format-2 global
	maxGlobals  = 4096
	maxBytes    = 64 << 20 // of all globals together
)

// A Directory is the checked declarations. It never changes, so systems may share one.
type Directory struct {
	globals []keypoint.Global // with their defaults; the index is the slot on DASD
	tags    map[string]place
}

// A place is what a format-1 tag names.
type place struct {
	slot    int
	extent  keypoint.Field
	isField bool
}

// Compile checks the declarations.
func Compile(globals []keypoint.Global) (*Directory, error) {
	if len(globals) > maxGlobals {
		return nil, text.KeyErrorf("global", "there are %s; the limit is %s", text.Count(len(globals), "global"), text.Number(maxGlobals))
	}
	d, total := &Directory{tags: map[string]place{}}, 0
	for slot, g := range globals {
		g.Format, g.Size = cmp.Or(g.Format, 1), cmp.Or(g.Size, defaultSize)
		if g.Format == 1 {
			g.Area = cmp.Or(g.Area, 1)
		}
		key, err := d.add(g)
		total += g.Size
		if err == nil && total > maxBytes {
			key, err = "size", errTooMuchMemory
		}
		if err != nil {
			return nil, &text.KeyError{Key: text.Element("global", slot, key), Err: err}
		}
	}
	return d, nil
}

var errTooMuchMemory = fmt.Errorf("the globals together would pass the limit of %d MB", maxBytes>>20)

// add takes in a declaration, or returns the key that is at fault.
func (d *Directory) add(g keypoint.Global) (key string, err error) {
	if key, err := checkAttributes(g); err != nil {
		return key, err
	}
	if slices.ContainsFunc(d.globals, func(other keypoint.Global) bool { return other.Name == g.Name }) {
		return "name", fmt.Errorf("%s is declared twice", g.Name)
	}
	slot := len(d.globals)
	d.globals = append(d.globals, g)
	if g.Format == 2 {
		return "name", checkName(g.Name)
	}
	if err := d.addTag(g.Name, place{slot: slot, extent: keypoint.Field{0, g.Size}}); err != nil {
		return "name", err
	}
	for _, tag := range slices.Sorted(maps.Keys(g.Fields)) {
		f := g.Fields[tag]
		if err := cmp.Or(checkField(f, g.Size), d.addTag(tag, place{slot: slot, extent: f, isField: true})); err != nil {
			return "fields." + tag, err
		}
	}
	return "", nil
}

func checkAttributes(g keypoint.Global) (key string, err error) {
	switch {
	case g.Format != 1 && g.Format != 2:
		return "format", fmt.Errorf("it is %d, but must be 1 or 2", g.Format)
	case g.Format == 1 && (g.Area < 1 || g.Area > 3):
		return "area", fmt.Errorf("it is %d, but must be 1, 2 or 3", g.Area)
	case g.Format == 1 && g.Protected && g.Area == 2:
		return "protected", fmt.Errorf("area 2 is not protected; put %s in area 1 or 3", g.Name)
	case g.Format == 2 && g.Area != 0:
		return "area", fmt.Errorf("%s is a format-2 global, and lives in no area; to protect it, give protected = true", g.Name)
	case g.Format == 2 && len(g.Fields) > 0:
		return "fields", fmt.Errorf("%s is a format-2 global, and has no fields", g.Name)
	}
	return "size", checkSize(g.Size)
}

func checkSize(size int) error {
	if size < 1 || size > keypoint.MaxGlobalSize {
		return fmt.Errorf("a global has 1 to %s bytes, not %s", text.Number(keypoint.MaxGlobalSize), text.Number(size))
	}
	return nil
}

func checkField(f keypoint.Field, size int) error {
	switch {
	case f.Len() < 1 || f.Len() > maxFieldLen:
		return fmt.Errorf("a field is [offset, length], with a length of 1 to %d, not %d", maxFieldLen, f.Len())
	case f.Offset() < 0 || f.Offset() > size-f.Len():
		return fmt.Errorf("%d bytes at offset %d do not lie in a record of %d", f.Len(), f.Offset(), size)
	}
	return nil
}

func isWord(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r >= unicode.MaxASCII || r == '"' || r == '\'' })
}

func checkName(name string) error {
	if !isWord(name) || len(name) > maxNameLen {
		return fmt.Errorf("a format-2 global has a name of 1 to %d characters, without blanks or quotes, not %.40q", maxNameLen, name)
	}
	return nil
}

func (d *Directory) addTag(tag string, p place) error {
	if !isWord(tag) {
		return fmt.Errorf("give a tag without blanks or quotes, such as \"_counts\", not %.40q", tag)
	}
	if other, taken := d.tags[CTag(tag)]; taken {
		return fmt.Errorf("the tag %s is already used in %s", tag, d.globals[other.slot].Name)
	}
	d.tags[CTag(tag)] = p
	return nil
}

// CTag returns the C spelling of a tag (KP-25).
func CTag(tag string) string { return strings.ReplaceAll(strings.ToLower(tag), "@", "_") }

// CheckTag says what is wrong with a tag that no format-1 declaration has.
func CheckTag(globals []keypoint.Global, tag string) error {
	var tags []string
	for _, g := range globals {
		if g.Format != 2 {
			tags = slices.AppendSeq(append(tags, g.Name), maps.Keys(g.Fields))
		} else if g.Name == tag {
			return fmt.Errorf("%s is a format-2 global, which has no tag; open it with tpf_glOpen", tag)
		}
	}
	slices.Sort(tags)
	switch {
	case slices.ContainsFunc(tags, func(known string) bool { return CTag(known) == CTag(tag) }):
		return nil
	case len(tags) == 0:
		return fmt.Errorf("no global has the tag %.40q; the configuration declares no format-1 [[global]]", tag)
	}
	return fmt.Errorf("no global has the tag %.40q%s", tag, text.DidYouMean(tag, tags))
}
