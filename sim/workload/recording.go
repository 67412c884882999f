package workload

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/internal/traffic"
)

// A recording returns the messages of a traffic file, which it reads as it goes.
type recording struct {
	file     *os.File
	rows     *traffic.Reader
	speed    float64 // 0 in a closed loop, which leaves the times out
	programs map[string]ecb.Program
	page     codepage.Page
	empty    bool // so far
}

func openRecording(load Load, sys *sim.System) (*recording, error) {
	path, speed := string(load.Traffic), cmp.Or(load.Speed, 1)
	if load.Terminals > 0 {
		speed = 0
	} else if load.Rate > 0 {
		recorded, err := recordedRate(load.Traffic, sys)
		if err != nil {
			return nil, err
		}
		speed = load.Rate / recorded
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, &text.Error{File: path, Err: errors.New("traffic is read more than once, so it must be an ordinary file")}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	r := &recording{file: file, speed: speed, programs: sys.Config().Programs, page: system.Of(sys).Layout.Page, empty: true}
	r.rows, err = traffic.NewReader(path, file)
	if err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

// recordedRate returns the mean rate of a whole file.
func recordedRate(path sim.Path, sys *sim.System) (float64, error) {
	r, err := openRecording(Load{Traffic: path}, sys)
	if err != nil {
		return 0, err
	}
	defer r.close()
	var rows float64
	var length time.Duration
	a, err := r.next()
	for ; err == nil; a, err = r.next() {
		rows, length = rows+1, a.At
	}
	switch {
	case !errors.Is(err, io.EOF):
		return 0, err
	case length == 0:
		return 0, &text.Error{File: string(path), Err: errors.New("every message has the same time, so the traffic cannot be given a rate")}
	}
	return (rows - 1) / length.Seconds(), nil
}

func (r *recording) next() (Arrival, error) {
	row, err := r.rows.Next()
	if errors.Is(err, io.EOF) && r.empty {
		return Arrival{}, r.rows.Errorf("there is no message below the header")
	} else if err != nil {
		return Arrival{}, err
	}
	r.empty = false
	a := Arrival{Text: row.Message}
	a.At, err = r.scale(row.At)
	if err == nil {
		a.Program, err = r.program(row.Program)
	}
	if err == nil && a.Text != "" {
		a.Data, err = r.page.Encode(a.Text)
	}
	if err != nil {
		return Arrival{}, r.rows.Errorf("%w", err)
	}
	return a, nil
}

func (r *recording) scale(recorded time.Duration) (time.Duration, error) {
	if r.speed == 0 {
		return 0, nil
	}
	at := float64(recorded) / r.speed
	if at > float64(maxLength) {
		return 0, fmt.Errorf("the message would arrive after the limit of %d years", maxYears)
	}
	return time.Duration(at), nil
}

// program returns the program with a name, which may be in another letter case.
func (r *recording) program(name string) (string, error) {
	if r.programs[name] != nil {
		return name, nil
	}
	alike := slices.DeleteFunc(slices.Collect(maps.Keys(r.programs)), func(other string) bool { return !strings.EqualFold(name, other) })
	if len(alike) != 1 {
		return "", unknownProgram(name, r.programs)
	}
	return alike[0], nil
}

func (r *recording) close() { _ = r.file.Close() } // it was only read
