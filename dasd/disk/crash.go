package disk

import (
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/store"
)

// Stop ends the disk's life at an IPL. Each write in flight did or did not
// land. What VFA delayed is lost, unless memory is kept (DASD-118, DASD-119) or
// a chooser says that it had been forced out.
func (d *Disk) Stop(keepMemory bool) {
	var images []store.Record
	for _, a := range slices.Sorted(d.unlanded.Keys()) {
		newest, delayed := d.newest(a), 0
		if keepMemory && d.vfa.buffer(a) != nil {
			d.store.Put(a, newest.Record)
			continue
		}
		if newest.copies == 0 {
			delayed = newest.images()
		}
		images = newest.appendImages(images[:0])
		if landed := d.kernel.Landed(a, len(images)-delayed, delayed); landed > 0 {
			d.store.Put(a, images[landed-1])
		}
	}
}

func (w *write) images() int { return len(w.superseded) + 1 }

// appendImages appends the unlanded images of a record up to this write's, oldest first.
func (w *write) appendImages(images []store.Record) []store.Record {
	if w == nil {
		return images
	}
	return append(append(w.older.appendImages(images), w.superseded...), w.Record)
}

// NextLanding returns how many images a record's oldest I/O accounts for: its own, and
// those that it superseded. There must be a chooser, and that I/O must be a write.
func (d *Disk) NextLanding(a dasd.Address) int { return d.addressQueues[a].head.write.images() }

// A DelayedImage is an image of a record that is in VFA alone.
type DelayedImage struct {
	Address dasd.Address
	Data    []byte
	// Logged says that restart would redo it, or a later image.
	Logged bool
}

// DelayedImages returns the images that VFA has not started to write, oldest first. Their
// Data is valid until the next file.
func (d *Disk) DelayedImages() (delayed []DelayedImage) {
	for e := d.vfa.delayed.Front(); e != nil; e = e.Next() {
		b := e.Value.(*buffer)
		images := append(slices.Clip(b.write.superseded), b.write.Record)
		for i, image := range images {
			delayed = append(delayed, DelayedImage{Address: b.address, Data: image.Data, Logged: i < len(images)-b.unlogged})
		}
	}
	return delayed
}

// Stored returns the record that has landed at an address, if any has.
func (d *Disk) Stored(a dasd.Address) (store.Record, bool) { return d.store.Get(a) }

// LandNewest makes the latest write to an address land at once. It is for staging a
// power failure, and [Disk.Stop] must follow before anything else runs.
func (d *Disk) LandNewest(a dasd.Address) {
	d.store.Put(a, d.newest(a).Record)
	d.unlanded.Del(a)
}

// LoseNewest is like [Disk.LandNewest], but sees to it that the write never lands.
func (d *Disk) LoseNewest(a dasd.Address) {
	if older := d.newest(a).older; older != nil {
		d.unlanded.Put(a, older)
	} else {
		d.unlanded.Del(a)
	}
}
