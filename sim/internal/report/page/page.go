// Package page draws runs, sweeps, comparisons and timelines as HTML.
//
// A page is one file, with no script and nothing to fetch. All that users named
// goes through html/template or the SVG writer, so it stays text.
package page

import (
	"cmp"
	"embed"
	"html/template"
	"io"

	"github.com/tpfsim/tpfsim/internal/text"
)

//go:embed templates
var templates embed.FS

// write fills in the frame with one of the templates.
func write(w io.Writer, name string, data any) error {
	helpers := template.FuncMap{"number": text.Number[int64], "count": text.Count[int], "percent": percent}
	t, err := template.New("frame.html").Funcs(helpers).ParseFS(templates, "templates/frame.html", "templates/style.css", "templates/"+name)
	if err != nil {
		return err
	}
	visible := &text.VisibleWriter{To: w} // HTML allows no control characters
	return cmp.Or(t.Execute(visible, data), visible.Flush())
}
