package regress

import (
	"bytes"
	"slices"

	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

// keypoints follows the globals' copies on DASD, which are what a restart would load.
type keypoints struct {
	view   sim.View
	copies map[string]*data.Item
	filed  bool // some global has been since the last take
}

func newKeypoints(view sim.View) keypoints {
	k := keypoints{view: view, copies: map[string]*data.Item{}, filed: true}
	k.take()
	return k
}

// take returns the copies that have changed since it was last called, by name.
func (k *keypoints) take() (changes []data.Change) {
	if !k.filed {
		return nil
	}
	k.filed = false
	for _, g := range slices.Concat(k.view.Format1Globals(), k.view.Format2Globals()) {
		before, image := k.copies[g.Name], g.FileCopy()
		if before == nil || !bytes.Equal(before.Data, image) {
			k.copies[g.Name] = &data.Item{Kind: data.Global, Name: g.Name, Data: image}
			changes = append(changes, data.Change{Before: before, After: k.copies[g.Name]})
		}
	}
	slices.SortStableFunc(changes, func(a, b data.Change) int { return data.Order(a.After, b.After) })
	return changes
}
