package regress

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// keypoints follows the globals' copies on DASD, which are what a restart would load.
type keypoints struct {
	system *system.System
	copies map[string]*data.Item
	filed  bool // some global has been since the last take
}

func newKeypoints(sys *system.System) keypoints {
	k := keypoints{system: sys, copies: map[string]*data.Item{}, filed: true}
	k.take()
	return k
}

// take returns the copies that have changed since it was last called, by name.
func (k *keypoints) take() (changes []data.Change) {
	if !k.filed {
		return nil
	}
	k.filed = false
	for _, g := range slices.Concat(k.system.Globals.Format1(), k.system.Globals.Format2()) {
		before, image := k.copies[g.Name], k.system.Globals.FileCopy(g)
		if before == nil || !bytes.Equal(before.Data, image) {
			k.copies[g.Name] = &data.Item{Kind: data.Global, Name: g.Name, Data: image}
			changes = append(changes, data.Change{Before: before, After: k.copies[g.Name]})
		}
	}
	slices.SortStableFunc(changes, func(a, b data.Change) int { return data.Order(a.After, b.After) })
	return changes
}
