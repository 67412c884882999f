package config

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

var (
	dividerLine = regexp.MustCompile(`^\s*-{3,}\s*(//.*|#.*)?$`)
	settingLine = regexp.MustCompile(`^\s*(\[|[\w.]+\s*=[^>])`)
)

// IsScenario tells a scenario by its extension or, if that says nothing, by its divider.
func IsScenario(path, source string) bool {
	if hasExtension(path, ".toml") || isReport(path) {
		return false
	}
	return hasExtension(path, ".tpf") || dividerOutsideStrings(strings.Split(source, "\n")) >= 0
}

// Divider returns the index of the line of hyphens that ends a scenario's configuration,
// or -1 if there is none.
func Divider(lines []string) int {
	if i := dividerOutsideStrings(lines); i >= 0 {
		return i
	}
	return slices.IndexFunc(lines, dividerLine.MatchString) // the TOML's error will say what is not closed
}

func dividerOutsideStrings(lines []string) int {
	inString := false
	for i, line := range lines {
		if !inString && dividerLine.MatchString(line) {
			return i
		}
		if !strings.HasPrefix(strings.TrimSpace(line), "#") && (strings.Count(line, `"""`)+strings.Count(line, "'''"))%2 == 1 {
			inString = !inString
		}
	}
	return -1
}

// headOf returns the configuration in a scenario, which is empty in a file of steps alone.
// It fails if there are settings and no divider.
func headOf(path, source string) (string, error) {
	lines := strings.Split(source, "\n")
	divider := Divider(lines)
	if i := slices.IndexFunc(lines, settingLine.MatchString); i >= 0 && divider < 0 {
		return "", &text.Error{File: path, Line: i + 1, Err: errors.New("a line of three hyphens, ---, must come between the configuration and the steps")}
	}
	return strings.Join(lines[:max(divider, 0)], "\n") + "\n", nil
}
