package export

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// Declarations have the keys of a configuration, so they pass through its TOML, which
// alone knows how each is spelled and checked.

// declarations returns a JSON object for each setting, and for each table of a list.
func declarations(d data.Declarations) ([]string, error) {
	var all map[string]any
	if err := toml.Unmarshal([]byte(settings.Format(d)), &all); err != nil {
		return nil, err
	}
	var objects []string
	for _, setting := range settings.Of(d) {
		parts := []any{all[setting.Key]}
		if list, isList := parts[0].([]any); isList {
			parts = nil
			for _, element := range list {
				parts = append(parts, []any{element})
			}
		}
		for _, part := range parts {
			object, err := json.Marshal(map[string]any{setting.Key: part})
			if err != nil {
				return nil, err
			}
			objects = append(objects, string(object))
		}
	}
	return objects, nil
}

// declaring holds the declarations that have been read, and the line of each.
type declaring struct {
	data.Declarations
	lines map[string][]int // by key, and place in its list
}

// add takes in one such object.
func (d *declaring) add(object []byte, line int) error {
	var given map[string]any
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.UseNumber()
	if err := decoder.Decode(&given); err != nil {
		return errors.New("declare takes an object with the keys of a configuration")
	}
	for key, value := range given {
		list, _ := value.([]any)
		d.lines[key] = append(d.lines[key], slices.Repeat([]int{line}, max(len(list), 1))...)
	}
	var source bytes.Buffer
	if err := toml.NewEncoder(&source).SetMarshalJSONNumbers(true).Encode(given); err != nil {
		return err
	}
	more := data.Declarations{Layout: dasd.Layout{Pools: d.Pools, Fallback: d.Fallback}} // binding adds to a map
	document, err := settings.Parse("", source.String())
	if err == nil {
		err = document.Bind(&more)
	}
	if placed, ok := errors.AsType[*text.Error](err); ok {
		return placed.Err // its line number is of our TOML, not of the export
	}
	d.CodePage = cmp.Or(more.CodePage, d.CodePage)
	d.Applications = append(d.Applications, more.Applications...)
	d.RanIDCAMS = d.RanIDCAMS || more.RanIDCAMS
	d.Fixed = append(d.Fixed, more.Fixed...)
	d.Pools = more.Pools
	d.Fallback = more.Fallback
	d.RIAT = append(d.RIAT, more.RIAT...)
	d.GDS = append(d.GDS, more.GDS...)
	d.Globals = append(d.Globals, more.Globals...)
	d.DBDefs = append(d.DBDefs, more.DBDefs...)
	d.DSECTs = append(d.DSECTs, more.DSECTs...)
	return err
}

// lineOf returns the line of the declaration that an error is about, or 0.
func (d *declaring) lineOf(err error) int {
	fault, ok := errors.AsType[*text.KeyError](err)
	if !ok {
		return 0
	}
	element, _, _ := strings.Cut(fault.Key, ".")
	key, index, _ := strings.Cut(strings.TrimSuffix(element, "]"), "[")
	if i, _ := strconv.Atoi(index); i < len(d.lines[key]) { // with no index, the first
		return d.lines[key][i]
	}
	return 0
}
