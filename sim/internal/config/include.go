package config

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// maxFiles bounds the files that make up one configuration.
const maxFiles = 1000

// identities says which tables of a list are one declaration. Other lists only grow.
var identities = map[string]settings.Identity{
	"fixed":   {Keys: []string{"type"}, AnyCase: true},
	"gds":     {Keys: []string{"name"}, AnyCase: true},
	"dbdef":   {Keys: []string{"name"}, AnyCase: true},
	"riat":    {Keys: []string{"id"}},
	"global":  {Keys: []string{"name"}},
	"dsect":   {Keys: []string{"id", "lrec"}},
	"program": {Keys: []string{"name"}, Whole: true},
}

// merge binds a file and those that it includes, each over the ones before.
func merge(name, source string, o Options) (*Config, error) {
	in := includer{Options: o, seen: map[string]bool{}}
	if err := in.add(name, source); err != nil {
		return nil, err
	}
	c := in.base
	if c == nil {
		c = &Config{onGoConfig: o.Config != nil}
		c.Config = *cmp.Or(o.Config, new(system.Config))
	}
	for _, d := range in.documents {
		// A file's list replaces that of a base in Go, and adds to any other.
		d.Extend(c, identities, func(key string) bool { return c.onGoConfig || c.sourceOf(key) != nil })
		if err := c.bind(d); err != nil {
			return nil, err
		}
	}
	c.Name, c.Load.Base = name, in.baseName // a base that is a file is now part of it
	if o.ReadData != nil {
		c.Data = slices.Clone(c.Data)
		for i, f := range c.Data {
			c.Data[i].Replay = o.Replay
			if f.Contents == nil {
				c.Data[i].Contents = o.ReadData(string(f.File))
			}
		}
	}
	return c, nil
}

// An includer collects the files of one configuration.
type includer struct {
	Options
	documents []*settings.Document // each after those that it includes
	open      []string             // the files that are being read, the outermost first
	seen      map[string]bool      // by real path
	base      *Config
	baseName  string
}

func (in *includer) add(path, source string) error {
	d, err := settings.Parse(path, source)
	if err != nil {
		return err
	}
	in.seen[realPath(path)], in.open = true, append(in.open, path)
	if base := d.Value("workload.base"); base != nil {
		if err := in.addBase(d, fmt.Sprint(base)); err != nil {
			return d.Locate(atKey("workload.base", err))
		}
	}
	names, _ := d.Value("include").([]any) // binding reports any other form
	for i, name := range names {
		key := fmt.Sprintf("include[%d]", i)
		if name, ok := name.(string); ok && name != "" {
			if err := in.include(string(d.Resolve(key, name))); err != nil {
				return d.Locate(atKey(key, err))
			}
		}
	}
	in.open, in.documents = in.open[:len(in.open)-1], append(in.documents, d)
	return nil
}

// atKey blames a key for an error, unless that is at a place in another file.
func atKey(key string, err error) error {
	if _, placed := errors.AsType[*text.Error](err); placed {
		return err
	}
	return &text.KeyError{Key: key, Err: err}
}

func (in *includer) addBase(d *settings.Document, name string) error {
	w, unknown := in.Find(name)
	switch {
	case unknown != nil && strings.ContainsAny(name, `./\`):
		return in.include(string(d.Resolve("workload.base", name)))
	case unknown != nil:
		return unknown
	case in.base != nil && in.base.Name != w.Name:
		return fmt.Errorf("another of the files has the base %s, and a workload has only one", in.base.Name)
	}
	in.base, in.baseName = Of(w), name
	return nil
}

// include reads a file, unless it has been read by way of another.
func (in *includer) include(path string) error {
	target := realPath(path)
	if in.seen[target] {
		if i := slices.IndexFunc(in.open, func(open string) bool { return realPath(open) == target }); i >= 0 {
			return fmt.Errorf("the files include one another: %s", strings.Join(append(slices.Clone(in.open[i:]), path), " includes "))
		}
		return nil
	}
	if len(in.seen) >= maxFiles {
		return fmt.Errorf("the configuration has more than the limit of %s files", text.Number(maxFiles))
	}
	read := in.ReadFile
	if read == nil {
		read = text.ReadFile
	}
	source, err := read(path)
	if fault, ok := errors.AsType[*text.Error](err); ok && fault.Line == 0 {
		return errors.New(err.Error()) // so that it is placed at the line that names the file
	} else if err != nil {
		return err
	}
	return in.add(path, source)
}

// realPath returns an absolute path with no symbolic links, or as near to that as it can.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
