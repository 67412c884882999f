package cli

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A stream is standard output. It keeps the first failure to write, which
// ends the command as an error even if the code that printed did not look.
type stream struct {
	out io.Writer
	mu  sync.Mutex
	err error
}

func (s *stream) Write(p []byte) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return 0, s.err
	}
	n, err = s.out.Write(p)
	if err != nil {
		s.err = fmt.Errorf("cannot write to %w", text.FileError("standard output", err))
	}
	return n, s.err
}

// terminal returns the file behind a stream, or nil if that is not a terminal.
func terminal(stream any) *os.File {
	if f, isFile := stream.(*os.File); isFile && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}
