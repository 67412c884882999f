package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// maxRuns bounds a sweep, far above what anyone would wait for.
const maxRuns = 100_000

// An Axis is a setting, and the values that it takes.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxis reads KEY=A,B,C. Commas inside brackets or quotes belong to a value.
func ParseAxis(argument string) (Axis, error) {
	key, list, _ := strings.Cut(argument, "=")
	values, closed := splitValues(list)
	axis := Axis{Key: strings.TrimSpace(key), Values: values}
	if !closed && strings.Contains(values[len(values)-1], ",") {
		return axis, fmt.Errorf("--vary %s has a quote or a bracket that is not closed, in %.60s", axis.Key, values[len(values)-1])
	}
	if axis.Key == "" || slices.Contains(axis.Values, "") {
		return axis, fmt.Errorf("--vary %q is not KEY=A,B,C, such as rate=1000,2000,4000", argument)
	}
	for i, value := range axis.Values {
		if slices.Contains(axis.Values[:i], value) {
			return axis, fmt.Errorf("--vary %s gives %s twice; commas separate the values, so write a number without them", axis.Key, value)
		}
	}
	return axis, nil
}

func splitValues(list string) (values []string, closed bool) {
	depth, start, quote, escaped := 0, 0, rune(0), false
	for i, r := range list {
		switch {
		case escaped:
			escaped = false
		case r == '\\' && quote != '\'': // in TOML's single quotes it is a character like any other
			escaped = quote != 0 || strings.HasPrefix(list[i+1:], `"`)
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == ',' && depth <= 0:
			values, start = append(values, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return append(values, strings.TrimSpace(list[start:])), quote == 0 && depth <= 0
}

// grid returns every combination of the axes' values. The first axis varies
// fastest, so that each curve along it is one run of neighbours.
func grid(axes []Axis, seeds int) ([][]string, error) {
	combinations := [][]string{{}}
	for i, axis := range axes {
		if slices.ContainsFunc(axes[:i], axis.sameKey) {
			return nil, fmt.Errorf("--vary names %s twice; give all its values at once", axis.Key)
		}
		if len(combinations)*len(axis.Values) > maxRuns/seeds {
			return nil, fmt.Errorf("the sweep is over the limit of %s; give fewer values or seeds", text.Count(maxRuns, "run"))
		}
		var wider [][]string
		for _, value := range axis.Values {
			for _, others := range combinations {
				wider = append(wider, append(slices.Clip(others), value))
			}
		}
		combinations = wider
	}
	return combinations, nil
}

// Varies reports whether the axis is of the setting with a key.
func (a Axis) Varies(key string) bool {
	short := func(key string) string {
		return strings.TrimPrefix(strings.ToLower(strings.TrimSpace(key)), "workload.")
	}
	return short(a.Key) == short(key)
}

func (a Axis) sameKey(other Axis) bool { return a.Varies(other.Key) }

// isLoad reports whether the axis says how much load there is.
func (a Axis) isLoad() bool {
	return slices.ContainsFunc([]string{"rate", "terminals", "speed"}, a.Varies)
}
