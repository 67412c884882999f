package export

import (
	"cmp"
	"errors"
	"io"

	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// Passes is how often [Load] reads a file: first for its mistakes and the places of its
// items, and then for their data.
const Passes = 2

// Load puts an export's items into a system that has its declarations. For a replay, it
// lets through a pointer to a record that has moved.
func Load(l *data.Loader, name string, file io.ReadSeeker, replay bool) error {
	r, err := readFromStart(name, file)
	if err != nil {
		return err
	}
	outline, err := l.NewOutline(r.Heading)
	if err == nil {
		moved := movedTypes(r.Schema, l, replay)
		err = each(l, r, func(item *data.Item, line int) error {
			return r.errorAt(line, cmp.Or(outline.Add(item, line), moved.check(item)))
		})
		moved.noteRest()
	}
	if err == nil {
		err = l.Prepare(outline)
	}
	if err == nil {
		r, err = readFromStart(name, file)
	}
	if err != nil {
		return err
	}
	return each(l, r, func(item *data.Item, line int) error {
		if item.Subfile != nil {
			l.Records += len(item.Subfile.LRECs)
		} else {
			l.Records++
		}
		return l.Put(item, line)
	})
}

func readFromStart(name string, file io.ReadSeeker) (*Reader, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return NewReader(name, file)
}

func each(l *data.Loader, r *Reader, visit func(item *data.Item, line int) error) error {
	for {
		l.Pause()
		item, line, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = visit(item, line)
		}
		if err != nil {
			return err
		}
	}
}
