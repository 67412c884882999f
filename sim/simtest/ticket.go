package simtest

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/tpfsim/tpfsim/sim/explore"
)

const replayVariable = "TPFSIM_REPLAY"

// A ticket asks one race of one test to replay a schedule. All of it goes in the
// command, so that a line from a build's log is enough.
type ticket struct {
	Test     string
	Race     int
	Schedule *explore.Schedule
}

func (t ticket) command() (string, error) {
	var packed bytes.Buffer
	packer, err := flate.NewWriter(&packed, flate.BestCompression)
	if err != nil {
		return "", err
	}
	if err := errors.Join(json.NewEncoder(packer).Encode(t), packer.Close()); err != nil {
		return "", err
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Test), "/", "$/^") + "$"
	return fmt.Sprintf("%s=%s go test -run '%s' %s", replayVariable, base64.RawURLEncoding.EncodeToString(packed.Bytes()),
		strings.ReplaceAll(pattern, "'", "."), packageUnderTest()), nil
}

func packageUnderTest() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasSuffix(info.Path, ".test") {
		return strings.TrimSuffix(info.Path, ".test")
	}
	return "."
}

// readTicket returns the zero ticket for an empty text.
func readTicket(text string) (t ticket, err error) {
	if text == "" {
		return t, nil
	}
	unpacked := flate.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(text)))
	if json.NewDecoder(unpacked).Decode(&t) != nil || t.Schedule == nil {
		return t, errors.New(replayVariable + " does not hold what a failure printed; copy the whole of it")
	}
	return t, nil
}
