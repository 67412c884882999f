package global_test

import (
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/disk"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/codepage"
	"github.com/tpfsim/tpfsim/internal/kernel"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestCopyFrom_TakesMemoryAndPendingKeypoints(t *testing.T) {
	k := kernel.New(1)
	d := disk.New(k, must(layout.Compile(dasd.Layout{}, codepage.ASCII)), store.NewMemory(), disk.NewHardware(disk.Config{Modules: 1}))
	directory := must(global.Compile([]keypoint.Global{{Name: "_a", Keypointable: true}, {Name: "B", Format: 2, Size: 1}}))
	from, to := must(global.Load(directory, k, d)), must(global.Load(directory, k, d))
	from.Mark(from.Format1()[0])
	from.Format2()[0].Store(0, []byte{7})
	to.CopyFrom(from)
	if marked, b := to.Marked(), to.Format2()[0]; len(marked) != 1 || b.Contents()[0] != 7 || b.Changed() {
		t.Errorf("the copy has %d keypoints pending, and B is %v", len(marked), b.Contents())
	}
}
