//go:build unix

package regress_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/regress"
)

// An update that looked for a former baseline in the pipe would wait for good.
func TestABaselineIsRecordedIntoAPipe(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	read := make(chan []byte, 1)
	go func() {
		contents, _ := os.ReadFile(pipe) // an error shows in the contents
		read <- contents
	}()
	if _, err := regress.Update(t.Context(), newShop(""), regress.Options{Baseline: pipe}); err != nil {
		t.Fatal(err)
	}
	if got := string(<-read); !strings.HasPrefix(got, "tpfsim baseline") || !strings.HasSuffix(got, "\nend\n") {
		t.Errorf("the pipe gave %q", got)
	}
}
