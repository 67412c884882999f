package ecb_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
)

func TestEveryCauseIsInTheManual(t *testing.T) {
	manual, source := string(must(os.ReadFile("../docs/reference/dumps.md"))), string(must(os.ReadFile("causes.go")))
	causes := regexp.MustCompile(`(\w+) += Cause\{Name: "(\w+)"`).FindAllStringSubmatch(source, -1)
	if len(causes) == 0 {
		t.Fatal("causes.go has no causes")
	}
	for _, cause := range causes {
		row := "| `" + cause[2] + "` | "
		if number := regexp.MustCompile(cause[1] + `\.numbered\("([^"]+)"`).FindStringSubmatch(source); number != nil {
			row += number[1]
		}
		if !strings.Contains(manual, row) {
			t.Errorf("docs/reference/dumps.md has no row that starts %s", row)
		}
	}
}

func TestDump_Is(t *testing.T) {
	err := fmt.Errorf("wrapped: %w", &ecb.Dump{Cause: ecb.Cause{Name: "not_held", Rule: "DASD-82"}})
	for cause, want := range map[ecb.Cause]bool{
		ecb.DumpNotHeld:                     true,
		{Name: "not_held", Rule: "DASD-82"}: true,
		{Name: "not_held", Rule: "DASD-84"}: false,
		{Name: "not_held", Number: "D9"}:    false,
		ecb.DumpAlreadyHeld:                 false,
	} {
		if errors.Is(err, cause) != want {
			t.Errorf("errors.Is(%v, %v) is %v", err, cause, !want)
		}
	}
}
