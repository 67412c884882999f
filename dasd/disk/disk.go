// Package disk is the simulated DASD: modules that are queues with service
// times, the writes in flight to them, and VFA.
//
// A filed image is visible from the call on, and durable once it has landed in
// the store. I/O to one record keeps its order, so a read returns the image that
// was visible when it was asked for; it takes that image at once, and only its
// completion takes time.
package disk

import (
	"cmp"
	"maps"
	"slices"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/internal/event"
	"github.com/tpfsim/tpfsim/internal/freelist"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// A Completion is called when an I/O has ended.
type Completion interface{ Complete() }

// CompletionFunc makes a function a [Completion].
type CompletionFunc func()

// Complete calls f.
func (f CompletionFunc) Complete() { f() }

// A Result says what became of a request.
type Result uint8

// The results. Only after Started is the request's Done called.
const (
	Finished Result = iota // VFA served it
	Started
	Failed // no copy can be reached
)

// A Request is a read or a write.
type Request struct {
	Address dasd.Address
	ECB     event.ECB
	Copy    Copy
	Done    Completion // may be nil for a write
	// HandedOver says that a read needs no I/O, since the image that was just filed
	// is still in memory (DASD-129).
	HandedOver bool
	// Filled says that a read's block has the image already, as [Disk.IsCurrent] found.
	Filled bool
	// ID, unless it is 0, is what a read is counted under in place of the record's own.
	ID dasd.RecordID
}

// A Disk is the I/O in flight and VFA. It lasts from one IPL to the next.
type Disk struct {
	*Hardware

	kernel *kernel.Kernel
	layout *layout.Map
	store  store.Store
	stamp  store.Stamp

	queues        []queue
	addressQueues map[dasd.Address]*queue
	// unlanded has the newest write to each address that has not landed.
	unlanded *intmap.Map[dasd.Address, *write]
	vfa      vfa
	changes  changeCounts
	oneCopy  bool // some write has been to one copy of a record alone

	spareOperations freelist.List[*operation]
	spareWrites     freelist.List[*write]
}

// A write is a filed image on its way to the store.
type write struct {
	store.Record
	address      dasd.Address
	ecb          event.ECB
	done         Completion
	pin          Completion // called when the recovery log need no longer cover it
	older, newer *write     // unlanded writes to the same address
	copies       int        // still in the modules' queues; 0 while VFA delays it
	landed       bool
	only         int      // the module of the one copy that it is for, or noModule
	reads        []func() // start the reads of the other copy
	// superseded has the images that this one replaced while VFA delayed it, oldest
	// first. VFA could have forced any of them out, so a chooser may have it land.
	superseded []store.Record
}

// New returns an idle disk.
func New(k *kernel.Kernel, l *layout.Map, s store.Store, h *Hardware) *Disk {
	d := &Disk{Hardware: h, kernel: k, layout: l, store: s, queues: make([]queue, h.Modules+1), addressQueues: map[dasd.Address]*queue{}}
	d.unlanded = intmap.New[dasd.Address, *write](64) // room to spare keeps its probes short
	for i := range d.queues {
		d.queues[i].module = i
	}
	return d
}

// CopyFrom copies the counters, the faults and VFA's buffers from o to a new disk. Every
// write of o must have landed.
func (d *Disk) CopyFrom(o *Disk) {
	d.Counters, d.bad, d.vfa.delaying = o.Counters, maps.Clone(o.bad), o.vfa.delaying
	copy(d.health, o.health)
	for b := o.vfa.used.next; b != nil && b != &o.vfa.used; b = b.next {
		d.keep(b.address)
	}
}

// SetStamp says which commit is the latest to have been applied.
func (d *Disk) SetStamp(s store.Stamp) { d.stamp = s }

// newest returns the latest write to an address that has not landed, or nil.
func (d *Disk) newest(a dasd.Address) *write {
	w, _ := d.unlanded.Get(a)
	return w
}

func (d *Disk) unlandedBetween(first, last dasd.Address) []dasd.Address {
	return slices.DeleteFunc(slices.Sorted(d.unlanded.Keys()), func(a dasd.Address) bool { return a < first || a > last })
}

// Visible returns the record that a find would see, if it was ever filed. Its
// Data is valid until the next call.
func (d *Disk) Visible(a dasd.Address) (store.Record, bool) {
	if w := d.newest(a); w != nil {
		return w.Record, true
	}
	return d.store.Get(a)
}

// Peek fills a block with what a find would see, and takes no time.
func (d *Disk) Peek(a dasd.Address, into []byte) {
	d.kernel.Touch(kernel.RecordResource, uint64(a), false)
	r, filed := d.Visible(a)
	store.Expand(into, r.Data)
	if !filed && len(into) >= 2 {
		if s := d.layout.Section(a); s != nil {
			into[0], into[1] = byte(s.ID>>8), byte(s.ID)
		}
	}
}

// Scan visits in order the records between two addresses that were ever filed,
// as a find would see them, until visit returns false.
func (d *Disk) Scan(first, last dasd.Address, visit func(dasd.Address, store.Record) bool) {
	unlanded := d.unlandedBetween(first, last)
	if len(unlanded) == 0 {
		d.store.Scan(first, last, visit)
		return
	}
	landed := func(yield func(dasd.Address, store.Record) bool) { d.store.Scan(first, last, yield) }
	newest := func(a dasd.Address) store.Record { return d.newest(a).Record }
	store.Merge(landed, unlanded, newest, visit)
}

// Read fills a block with a record.
func (d *Disk) Read(r Request, into []byte) Result {
	if r.Copy != AnyCopy {
		d.evict(r.Address) // DASD-120
	}
	if !r.Filled {
		d.Peek(r.Address, into)
	}
	id := layout.IDOf(into)
	source := event.FromModule
	if r.Copy == AnyCopy && d.candidacy(r.Address, id) != dasd.VFANone {
		source = event.FromCandidate
		if d.vfa.buffer(r.Address) != nil {
			source = event.FromVFA
		}
	}
	if r.HandedOver && source == event.FromModule {
		source = event.FromHolder
	}
	result := Finished
	if source == event.FromModule || source == event.FromCandidate {
		module := d.readModule(r.Address, r.Copy)
		if module == noModule {
			return Failed
		}
		d.startRead(module, r)
		result = Started
	}
	if source == event.FromCandidate || source == event.FromVFA {
		d.keep(r.Address)
	}
	d.Finds++
	if k := d.kernel; k.Heard(event.Find) {
		k.UseBlock(into)
		e := k.Event(event.Find, r.ECB)
		e.Address, e.ID, e.Source = r.Address, cmp.Or(r.ID, id), source
		k.Send()
	}
	return result
}

// startRead queues a read. If the record's image is on its way to another module only, it
// first waits for that, so that I/O to one record keeps its order.
func (d *Disk) startRead(module int, r Request) {
	if d.oneCopy {
		if w := d.newest(r.Address); w != nil && w.only != noModule && w.only != module {
			w.reads = append(w.reads, func() { d.enqueue(module, r.Address, r.ECB, nil, r.Done) })
			return
		}
	}
	d.enqueue(module, r.Address, r.ECB, nil, r.Done)
}

// TimeRead queues a read on an address's module for its time alone, and copies nothing.
func (d *Disk) TimeRead(r Request) {
	d.enqueue(d.ModuleOf(r.Address), r.Address, r.ECB, nil, r.Done)
}

// Write files a copy of an image. If it fails, the record stays as it was.
func (d *Disk) Write(r Request, image []byte) Result {
	if first, _ := d.usable(r.Address, r.Copy); first == noModule {
		return Failed
	}
	return d.file(r, store.Trim(image), nil)
}

// Harden files a trimmed image for a commit, and calls pin once it has landed.
// The commit is already decided, so no fault can refuse it.
func (d *Disk) Harden(a dasd.Address, ecb event.ECB, image []byte, pin Completion) {
	d.file(Request{Address: a, ECB: ecb}, image, pin)
}

// Keypoint files the trimmed image of a global. A keypoint has no error return
// (KP-38), so no fault can refuse it.
func (d *Disk) Keypoint(r Request, image []byte) { d.file(r, image, nil) }

func (d *Disk) file(r Request, image []byte, pin Completion) Result {
	*d.changes.of(r.Address)++
	if !layout.LogArea.Has(r.Address) {
		d.Files++
		d.kernel.Touch(kernel.RecordResource, uint64(r.Address), true)
		if k := d.kernel; k.Heard(event.Publish) {
			k.UseBlock(image)
			k.Event(event.Publish, r.ECB).Address = r.Address
			k.Send()
		}
	}
	candidacy := d.candidacy(r.Address, layout.IDOf(image))
	if candidacy == dasd.VFANone || r.Copy != AnyCopy {
		d.evict(r.Address)
	} else if b := d.keep(r.Address); candidacy == dasd.VFADelay && d.vfa.delaying {
		d.delay(b, r, image, pin)
		return Finished
	} else {
		d.flush(b)
	}
	w := d.newWrite(r, image, pin)
	w.done = r.Done
	d.issue(w, r.Copy)
	return Started
}

func (d *Disk) newWrite(r Request, image []byte, pin Completion) *write {
	w := freelist.TakeOrNew(&d.spareWrites)
	data := w.Data[:0]
	data = append(data, image...)
	*w = write{}
	w.Stamp, w.Data, w.address, w.ecb, w.pin, w.only = d.stamp, data, r.Address, r.ECB, pin, noModule
	if older, added := d.unlanded.PutIfNotExists(r.Address, w); !added {
		w.older, older.newer = older, w
		d.unlanded.Put(r.Address, w)
	}
	return w
}

// issue queues a write on each module that holds a copy. A write that has been
// accepted is never lost to a fault: with no module to take it, it is treated
// as driven again until it succeeds.
func (d *Disk) issue(w *write, c Copy) {
	first, second := d.usable(w.address, c)
	if first == noModule {
		first = d.ModuleOf(w.address)
	}
	if c != AnyCopy && !d.kernel.Choosing() {
		w.only, d.oneCopy = first, true
	}
	w.copies = 1
	d.enqueue(first, w.address, w.ecb, w, nil)
	if second != noModule && !d.kernel.Choosing() {
		w.copies = 2
		d.enqueue(second, w.address, w.ecb, w, nil)
	}
}

// copyLanded makes a write durable with its first copy, and complete with its last.
func (d *Disk) copyLanded(w *write) {
	if !w.landed {
		d.store.Put(w.address, w.Record)
		if w.newer == nil {
			d.unlanded.Del(w.address)
		} else {
			w.newer.older = nil
		}
		// An older write can still be queued on the partner module. It must not land over this one.
		for o := w; o != nil; o = o.older {
			o.landed = true
		}
	}
	w.copies--
	if w.copies > 0 {
		return
	}
	for _, read := range w.reads {
		read()
	}
	done, pin := w.done, w.pin
	d.spareWrites.Put(w)
	if pin != nil {
		pin.Complete()
	}
	if done != nil {
		done.Complete()
	}
}

// Erase removes the records between two addresses at once, with the writes in
// flight to them.
func (d *Disk) Erase(first, last dasd.Address) {
	d.kernel.Touch(kernel.EveryResource, 0, true)
	for _, a := range d.unlandedBetween(first, last) {
		for w := d.newest(a); w != nil; w = w.older {
			w.landed = true
		}
		d.unlanded.Del(a)
	}
	d.store.Erase(first, last)
	d.changes.addToAll()
}
