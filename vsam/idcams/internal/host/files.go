package host

import "slices"

// Files are the files that one run has used. They keep its outputs from replacing
// its inputs. A file that the run wrote first is its own, to read and write again.
type Files struct{ inputs, outputs []string }

// Protect notes an input.
func (f *Files) Protect(path string) {
	if !slices.Contains(f.inputs, path) && !slices.Contains(f.outputs, path) {
		f.inputs = append(f.inputs, path)
	}
}

// Wrote reports whether a file is the run's own.
func (f *Files) Wrote(path string) bool { return slices.Contains(f.outputs, path) }
