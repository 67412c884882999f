package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// adopt adds the declarations of an export, if there is one, that the manifest lacks.
// A new system takes the export's order too, and so its file addresses.
func (m *manifest) adopt(export *manifest, isNew bool) error {
	if export == nil {
		return nil
	}
	if bound := m.CodePage != "" || !isNew && m.declaresAny(); bound && m.page() != export.page() {
		return fmt.Errorf("the export is in code page %v, but the system is in %v", export.page(), m.page())
	}
	m.CodePage = export.page().String()
	m.Fixed = complete(m.Fixed, export.Fixed, isNew, func(f dasd.Fixed) string { return strings.ToUpper(f.Type) })
	m.GDS = complete(m.GDS, export.GDS, isNew, func(d dasd.DataSet) string { return strings.ToUpper(d.Name) })
	m.Globals = complete(m.Globals, export.Globals, isNew, func(g keypoint.Global) string { return g.Name })
	m.DBDefs = complete(m.DBDefs, export.DBDefs, isNew, func(d tpfdf.DBDef) string { return strings.ToUpper(d.Name) })
	m.RIAT = complete(m.RIAT, export.RIAT, isNew, m.idOf)
	m.Pools = overlay(export.Pools, m.Pools)
	m.Fallback = overlay(export.Fallback, m.Fallback)
	m.DSECTs = mergeDSECTs(export.DSECTs, m.DSECTs, m.page())
	return nil
}

// complete gives a list of declarations with those offered that it lacks: at its end,
// or if offeredFirst, all in the order offered and before the rest.
func complete[T any, K comparable](own, offered []T, offeredFirst bool, key func(T) K) []T {
	at := map[K]int{}
	for i, declaration := range slices.Backward(own) {
		at[key(declaration)] = i
	}
	var taken []T
	moved := map[int]bool{}
	for _, declaration := range offered {
		if i, has := at[key(declaration)]; !has {
			taken = append(taken, declaration)
		} else if offeredFirst {
			taken, moved[i] = append(taken, own[i]), true
		}
	}
	if !offeredFirst {
		return slices.Concat(own, taken)
	}
	for i, declaration := range own {
		if !moved[i] {
			taken = append(taken, declaration)
		}
	}
	return taken
}
