package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/text"
)

// A Recipe is what it takes to make a run again, and to know that it is the same.
type Recipe struct {
	Workload string `json:"workload"`
	Seed     uint64 `json:"seed"`
	Warmup   string `json:"warmup"` // as the flag takes it
	Version  string `json:"version"`
	// Settings is a workload file, with the defaults written out.
	Settings string `json:"settings"`
	// Inputs has the SHA-256 of each file that the settings name, by its path.
	Inputs map[string]string `json:"inputs"`
	// Resumed says that the run went on from a stored system.
	Resumed bool   `json:"resumed"`
	Digest  string `json:"digest"`
}

// Changes says how another run's recipe differs in what the settings do not hold.
func (r Recipe) Changes(since Recipe) (changes []string) {
	if r.Version != since.Version {
		changes = append(changes, fmt.Sprintf("it was made by version %s, and this is %s", since.Version, r.Version))
	}
	for _, path := range slices.Sorted(maps.Keys(since.Inputs)) {
		if r.Inputs[path] != since.Inputs[path] {
			changes = append(changes, path+" has changed")
		}
	}
	if since.Resumed {
		changes = append(changes, "it went on from a stored system")
	}
	return changes
}

// isReport reports whether a path is that of a run's JSON or its page.
func isReport(path string) bool { return hasExtension(path, ".json", ".html", ".htm") }

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

var recipeInPage = regexp.MustCompile(`<meta name="tpfsim-run" content="([^"]*)">`)

// parseRecipe finds the recipe in a run's JSON or its page.
func parseRecipe(path, document string) (*Recipe, error) {
	if match := recipeInPage.FindStringSubmatch(document); match != nil {
		document = html.UnescapeString(match[1])
	}
	const complaint = "this is not the JSON or the page of a run that recorded its settings"
	recipe := new(Recipe)
	switch err := json.Unmarshal([]byte(document), recipe); {
	case err != nil && hasExtension(path, ".json"):
		return nil, text.JSONError(path, document, complaint, err)
	case err != nil || recipe.Settings == "" || recipe.Digest == "":
		return nil, &text.Error{File: path, Err: errors.New(complaint)}
	}
	return recipe, nil
}
