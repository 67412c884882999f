package workload

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// maxFiles bounds the files that make up one configuration.
const maxFiles = 1000

// ReadFile reads a workload from a TOML file, with the files that it includes.
// The file's `base` may name one of bases.
func ReadFile(path string, bases ...*Workload) (*Workload, error) {
	source, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, source, bases...)
}

// Parse is [ReadFile] for text that has been read. The name is the file in errors,
// and the text's paths are relative to its folder.
func Parse(name, source string, bases ...*Workload) (*Workload, error) {
	return Reader{Bases: bases}.Parse(name, source)
}

// A Reader reads workloads that build on more than their own files.
//
// It is for tpfsim's own tools, and is not promised.
type Reader struct {
	// Bases are the workloads that `base` may name.
	Bases []*Workload
	// Config, if set, is what a file with no such base adds to, as if it included it.
	Config *sim.Config
	// ReadFile, if set, gives the text of an included file.
	ReadFile func(path string) (string, error)
	// ReadData, if set, gives what stands in for a file of data, or nil to have it read.
	ReadData func(path string) []byte
	// Replay, with ReadData, sets [sim.DataFile.Replay].
	Replay bool
}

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

// Parse is the function [Parse], with the reader's surroundings.
func (r Reader) Parse(name, source string) (*Workload, error) {
	g := gatherer{Reader: r, seen: map[string]bool{}}
	if g.ReadFile == nil {
		g.ReadFile = text.ReadFile
	}
	if err := g.add(name, source); err != nil {
		return nil, err
	}
	w, earlier, err := g.start()
	if err != nil {
		return nil, err
	}
	w.Name, w.sources, w.fromFile = name, nil, true
	for _, d := range g.documents {
		d.Extend(earlier, identities)
		if err := w.bind(d); err != nil {
			return nil, err
		}
		earlier = append(earlier, d)
	}
	if r.ReadData != nil {
		w.Data = slices.Clone(w.Data)
		for i, f := range w.Data {
			w.Data[i].Replay = r.Replay
			if f.Contents == nil {
				w.Data[i].Contents = r.ReadData(string(f.File))
			}
		}
	}
	w.Load.Base = g.baseName // a base that is a file is now part of it
	if g.base == nil && r.Config != nil {
		keepAlgorithms(w.DBDefs, r.Config.DBDefs)
	}
	return w, nil
}

// keepAlgorithms puts back the Go functions that a trip through TOML lost.
func keepAlgorithms(files, declared []tpfdf.DBDef) {
	for _, d := range declared {
		i := slices.IndexFunc(files, func(f tpfdf.DBDef) bool { return strings.EqualFold(f.Name, d.Name) })
		if d.UserAlgorithm != nil && i >= 0 && files[i].Algorithm == "" {
			files[i].UserAlgorithm = d.UserAlgorithm
		}
	}
}

// A gatherer collects the files of one configuration.
type gatherer struct {
	Reader
	documents []*settings.Document // each after those that it includes
	open      []string             // the files that are being read, the outermost first
	seen      map[string]bool      // by real path
	base      *Workload
	baseName  string
}

// start gives the workload that the files change, and what their lists go on from.
func (g *gatherer) start() (*Workload, []*settings.Document, error) {
	switch {
	case g.base != nil:
		g.base.Application = cmp.Or(g.base.Application, g.base.Name)
		return g.base, nil, nil
	case g.Config != nil:
		d, err := settings.Parse("the Config", settings.Format(*g.Config))
		return &Workload{Config: *g.Config}, []*settings.Document{d}, err
	}
	return new(Workload), nil, nil
}

func (g *gatherer) add(path, source string) error {
	d, err := settings.Parse(path, source)
	if err != nil {
		return err
	}
	g.seen[realPath(path)], g.open = true, append(g.open, path)
	if base := d.Value("workload.base"); base != nil {
		if err := g.addBase(d, fmt.Sprint(base)); err != nil {
			return d.Locate(atKey("workload.base", err))
		}
	}
	names, _ := d.Value("include").([]any) // binding reports any other form
	for i, name := range names {
		key := fmt.Sprintf("include[%d]", i)
		if name, ok := name.(string); ok && name != "" {
			if err := g.include(string(d.Resolve(key, name))); err != nil {
				return d.Locate(atKey(key, err))
			}
		}
	}
	g.open, g.documents = g.open[:len(g.open)-1], append(g.documents, d)
	return nil
}

// atKey blames a key for an error, unless that is at a place in another file.
func atKey(key string, err error) error {
	if _, placed := errors.AsType[*text.Error](err); placed {
		return err
	}
	return &text.KeyError{Key: key, Err: err}
}

func (g *gatherer) addBase(d *settings.Document, name string) error {
	w, unknown := Find(name, g.Bases)
	switch {
	case unknown != nil && strings.ContainsAny(name, `./\`):
		return g.include(string(d.Resolve("workload.base", name)))
	case unknown != nil:
		return unknown
	case g.base != nil && g.base.Name != w.Name:
		return fmt.Errorf("another of the files has the base %s, and a workload has only one", g.base.Name)
	}
	g.base, g.baseName = w, name
	return nil
}

// include reads a file, unless it has been read by way of another.
func (g *gatherer) include(path string) error {
	target := realPath(path)
	if g.seen[target] {
		if i := slices.IndexFunc(g.open, func(open string) bool { return realPath(open) == target }); i >= 0 {
			return fmt.Errorf("the files include one another: %s", strings.Join(append(slices.Clone(g.open[i:]), path), " includes "))
		}
		return nil
	}
	if len(g.seen) >= maxFiles {
		return fmt.Errorf("the configuration has more than the limit of %s files", text.Number(maxFiles))
	}
	source, err := g.ReadFile(path)
	if fault, ok := errors.AsType[*text.Error](err); ok && fault.Line == 0 {
		return errors.New(err.Error()) // so that the line that names the file gets the blame
	} else if err != nil {
		return err
	}
	return g.add(path, source)
}

// realPath gives one name for all the ways to a file, as far as it can tell.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
