package idcams

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/jcl"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
)

// An allocation is what a DD name or a data set name leads to: a VSAM data set,
// or else sequential ones.
type allocation struct {
	name  string
	parts []part // nil if it is VSAM
}

// A part is one sequential data set of a concatenation.
type part struct {
	jcl.DD
	// If its kind is jcl.DataSet, it has an entry in the catalog or else a file.
	entry     *catalog.Entry
	file      DD
	temporary bool // the file is that of a && data set
}

// layout returns what the user and the DD statement say of a file's records.
func (p part) layout() host.Layout {
	l := host.Layout{Format: host.Format(p.file.Format), Length: p.file.RecordLen}
	if !strings.HasPrefix(p.RecordFormat, "V") {
		l.Length = cmp.Or(l.Length, p.RecordLen)
	}
	return l
}

// given returns the user's last DD with a name.
func (r *run) given(name string) (DD, bool) {
	for _, dd := range slices.Backward(r.DD) {
		if strings.EqualFold(dd.Name, name) {
			return dd, true
		}
	}
	return DD{}, false
}

// givenFor returns the user's DD for a DD name of a step, which may be nil.
func (r *run) givenFor(s *jcl.Step, ddName string) (DD, bool) {
	if s == nil {
		return r.given(ddName)
	}
	names := []string{s.Name + "." + ddName, ddName}
	if statements := s.DDs[ddName]; len(statements) == 1 && statements[0].Deferred != "" {
		names = append(names, s.Name+"."+statements[0].Deferred, statements[0].Deferred)
	}
	for _, name := range names {
		if dd, ok := r.given(name); ok {
			return dd, true
		}
	}
	return DD{}, false
}

// Each command that reads or writes takes one keyword of each of these groups.
const (
	inputGroup  = "input"
	outputGroup = "output"
)

func inputKeywords() []deck.Keyword {
	return []deck.Keyword{single("INFILE IFILE", inputGroup), single("INDATASET IDS", inputGroup)}
}

func outputKeywords() []deck.Keyword {
	return []deck.Keyword{single("OUTFILE OFILE", outputGroup), single("OUTDATASET ODS", outputGroup)}
}

// allocate resolves the keyword that was given from inputGroup or outputGroup.
func (c *command) allocate(args deck.Args, group string) (allocation, error) {
	prefix := strings.ToUpper(strings.TrimSuffix(group, "put"))
	p, err := c.required(args, group, fmt.Sprintf("%sFILE(ddname) or %[1]sDATASET(name)", prefix))
	if err != nil {
		return allocation{}, err
	}
	return c.resolve(args[group].Name, p)
}

// resolve takes p as a DD name if it is the value of a keyword such as INFILE.
func (c *command) resolve(keyword string, p deck.Param) (allocation, error) {
	if strings.HasSuffix(keyword, "FILE") {
		return c.allocateDD(p.Text)
	}
	return c.allocateDataSet(jcl.DD{}, p.Text)
}

func (c *command) allocateDD(name string) (allocation, error) {
	var statements []jcl.DD
	if c.exec != nil {
		statements = c.exec.DDs[name]
	}
	if dd, ok := c.givenFor(c.exec, name); ok {
		var statement jcl.DD
		if len(statements) > 0 && statements[0].Kind == jcl.DataSet {
			statement = statements[0]
		}
		return c.allocateFile(statement, dd), nil
	}
	if statements == nil {
		return allocation{}, c.errorf("IDC3300I  ERROR OPENING "+name+"\nIDC3304I ** JCL STATEMENT MISSING",
			"nothing has the DD name %s; give it a file with --dd %[1]s=PATH", name)
	}
	return c.concatenate(name, statements)
}

func (c *command) concatenate(ddName string, statements []jcl.DD) (allocation, error) {
	whole := allocation{name: ddName}
	for _, statement := range statements {
		if statement.Kind != jcl.DataSet {
			whole.parts = append(whole.parts, part{DD: statement})
			continue
		}
		a, err := c.allocateDataSet(statement, cmp.Or(statement.DataSet, ddName))
		switch {
		case err != nil || len(statements) == 1:
			return a, err
		case a.parts == nil:
			return a, c.errorf("IDC3300I  ERROR OPENING "+ddName, "%s is a VSAM data set, which cannot be concatenated", a.name)
		}
		whole.parts = append(whole.parts, a.parts...)
	}
	return whole, nil
}

// allocateDataSet looks for a VSAM data set, then among the user's files, and then
// for a sequential data set.
func (c *command) allocateDataSet(statement jcl.DD, name string) (allocation, error) {
	dd, given := c.given(name)
	switch entry := c.catalog.Lookup(name); {
	case entry != nil && (!entry.Sequential() || !given):
		return c.allocateEntry(statement, name), nil
	case given:
		return c.allocateFile(statement, dd), nil
	case isTemporary(name):
		path, err := c.temporaryPath(name)
		return allocation{name: name, parts: []part{{DD: statement, file: DD{Name: name, Path: path, Format: BDW}, temporary: true}}}, err
	}
	message := "IDC3300I  ERROR OPENING " + name + "\nIKJ56228I DATA SET " + name + " NOT IN CATALOG"
	if statement.Unmodelled != "" {
		return allocation{}, c.errorf(message, "%s is not modelled; give %s a file with --dd '%[2]s=PATH'", statement.Unmodelled, name)
	}
	return allocation{}, c.errorf(message, "%s is not in the catalog%s; DEFINE it, or give it a file with --dd '%[1]s=PATH'", name, c.whyMissing(name))
}

// whyMissing returns the likeliest reason that a name is not in the catalog, or "".
func (c *command) whyMissing(name string) string {
	if nearest := text.Nearest(name, c.catalog.Names()); nearest != "" && c.skipped[name] == nil {
		return " (the nearest there is " + nearest + ")"
	}
	return c.whoSkipped(name)
}

// whoSkipped names a step that might have made a data set, or returns "".
func (r *run) whoSkipped(name string) string {
	s := r.skipped[name]
	if s == nil || name == "" {
		return ""
	}
	return fmt.Sprintf(" (step %s names it, but %s is not run)", stepName(s), programOf(s))
}

func (c *command) allocateEntry(statement jcl.DD, name string) allocation {
	if entry := c.catalog.Lookup(name); entry.Sequential() {
		return allocation{name: name, parts: []part{{DD: statement, entry: entry}}}
	}
	return allocation{name: name}
}

func (c *command) allocateFile(statement jcl.DD, dd DD) allocation {
	if dd.Format == Detect && c.catalog.Lookup(dd.Path) != nil {
		return c.allocateEntry(statement, dd.Path)
	}
	return allocation{name: strings.ToUpper(dd.Name), parts: []part{{DD: statement, file: dd}}}
}

func isTemporary(name string) bool {
	rest, ok := strings.CutPrefix(name, "&&")
	return ok && catalog.CheckQualifier(rest) == nil
}

// temporaryPath returns the file of a && data set.
func (c *command) temporaryPath(name string) (_ string, err error) {
	if c.temporary == "" {
		c.temporary, err = os.MkdirTemp("", "idcams")
		if err != nil {
			return "", c.errorf("IDC3300I  ERROR OPENING "+name, "%v", err)
		}
	}
	return filepath.Join(c.temporary, name), nil
}

// cataloged resolves a keyword that must lead to a name in the catalog.
func (c *command) cataloged(args deck.Args, group string) (string, error) {
	a, err := c.allocate(args, group)
	if err == nil && a.parts != nil {
		err = c.errorf("IDC3300I  ERROR OPENING "+a.name, "%s needs a VSAM data set, and %s is not one", c.Verb.Text, a.name)
	}
	return a.name, err
}
