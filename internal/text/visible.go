package text

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"
)

// Visible spells out the control characters in s, such as \x1b for an escape, so
// that a terminal shows them and does not obey them. Tabs and line ends stay, and
// JSON keeps its meaning.
func Visible(s string) string { return string(appendVisible(nil, []byte(s))) }

// latinLead starts the UTF-8 of U+0080 to U+00BF, of which the first 32 are controls.
const latinLead = 0xC2

func appendVisible(to, data []byte) []byte {
	for i := 0; i < len(data); i++ {
		b, next := data[i], byte(0)
		if i+1 < len(data) {
			next = data[i+1]
		}
		switch {
		case b == '\t', b == '\n', b == '\r' && next == '\n':
			to = append(to, b)
		case b < ' ':
			to = fmt.Appendf(to, `\x%02x`, b)
		case b == 0x7F:
			to = append(to, `\u007f`...)
		case b == latinLead && next >= 0x80 && next < 0xA0:
			to = fmt.Appendf(to, `\u%04x`, next)
			i++
		default:
			to = append(to, b)
		}
	}
	return to
}

// A VisibleWriter passes text on as [Visible] returns it, however the text is split
// among writes. It is safe for concurrent use.
type VisibleWriter struct {
	To   io.Writer
	mu   sync.Mutex
	held []byte // a last byte whose meaning depends on the next
}

func (w *VisibleWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	data := p
	if len(w.held) > 0 {
		data = slices.Concat(w.held, p)
	}
	end := len(data)
	if end > 0 && (data[end-1] == '\r' || data[end-1] == latinLead) {
		end--
	}
	w.held = bytes.Clone(data[end:])
	if _, err := w.To.Write(appendVisible(make([]byte, 0, end), data[:end])); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Flush ends the text.
func (w *VisibleWriter) Flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.held) == 0 {
		return nil
	}
	_, err := w.To.Write(appendVisible(nil, w.held))
	w.held = nil
	return err
}
