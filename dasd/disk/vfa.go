package disk

import (
	"container/list"
	"time"

	"github.com/kamstrup/intmap"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/internal/kernel"
)

// vfa is the record cache. It notes which records are in memory; their images
// are the visible ones, so only a delayed write needs a copy.
type vfa struct {
	buffers  *intmap.Map[dasd.Address, *buffer] // nil until one is kept
	used     buffer                             // heads a ring, in which the least recently used is next
	delayed  list.List                          // of *buffer, longest delayed first
	delaying bool
	aging    kernel.Task
}

type buffer struct {
	address    dasd.Address
	prev, next *buffer

	write    *write // delayed; nil if the buffer is clean
	since    time.Duration
	delayed  *list.Element
	unlogged int // files since the last that the recovery log covers
}

func (b *buffer) unlink() { b.prev.next, b.next.prev = b.next, b.prev }

// use puts a buffer last in the ring.
func (v *vfa) use(b *buffer) {
	b.prev, b.next = v.used.prev, &v.used
	b.prev.next, b.next.prev = b, b
}

// buffer returns a record's buffer, or nil.
func (v *vfa) buffer(a dasd.Address) *buffer {
	if v.buffers == nil {
		return nil
	}
	b, _ := v.buffers.Get(a)
	return b
}

func (d *Disk) candidacy(a dasd.Address, id dasd.RecordID) dasd.VFA {
	if d.layout.UsesVFA && layout.Online(a) {
		if attributes := d.layout.Attributes(id); attributes != nil {
			return attributes.VFA
		}
	}
	return dasd.VFANone
}

// keep returns a record's buffer, forcing out the least recently used if it needs one.
func (d *Disk) keep(a dasd.Address) *buffer {
	d.kernel.Touch(kernel.OrderResource, kernel.BufferOrder, true)
	if b := d.vfa.buffer(a); b != nil {
		b.unlink()
		d.vfa.use(b)
		return b
	}
	// Whether a find gives up control depends on whether another came first.
	d.kernel.Touch(kernel.RecordResource, uint64(a), true)
	if d.vfa.buffers == nil {
		d.vfa.buffers = intmap.New[dasd.Address, *buffer](0)
		d.vfa.used.prev, d.vfa.used.next = &d.vfa.used, &d.vfa.used
	}
	if d.vfa.buffers.Len() >= d.VFABuffers {
		d.kernel.Touch(kernel.OrderResource, kernel.BufferOrder, false)
		d.evict(d.vfa.used.next.address)
	}
	b := &buffer{address: a}
	d.vfa.use(b)
	d.vfa.buffers.Put(a, b)
	return b
}

func (d *Disk) evict(a dasd.Address) {
	if b := d.vfa.buffer(a); b != nil {
		d.kernel.Touch(kernel.RecordResource, uint64(a), true)
		d.flush(b)
		b.unlink()
		d.vfa.buffers.Del(a)
	}
}

// delay files an image in VFA alone (DASD-113).
func (d *Disk) delay(b *buffer, r Request, image []byte, pin Completion) {
	b.unlogged++
	if pin != nil {
		b.unlogged = 0
	}
	if w := b.write; w != nil {
		if d.kernel.Choosing() {
			w.superseded, w.Data = append(w.superseded, w.Record), nil
		}
		w.Stamp, w.Data, w.ecb = d.stamp, append(w.Data[:0], image...), r.ECB
		// The log is freed oldest first, so the earliest pin covers the later ones.
		if w.pin == nil {
			w.pin = pin
		} else if pin != nil {
			pin.Complete()
		}
		return
	}
	b.write, b.since, b.delayed = d.newWrite(r, image, pin), d.kernel.Now(), d.vfa.delayed.PushBack(b)
	if !d.vfa.aging.Scheduled() {
		d.vfa.aging.Fire = d.age
		d.kernel.SetTimer(d.VFAAge, &d.vfa.aging)
	}
}

func (d *Disk) flush(b *buffer) {
	if b.write == nil {
		return
	}
	d.issue(b.write, AnyCopy)
	d.vfa.delayed.Remove(b.delayed)
	b.write, b.delayed, b.unlogged = nil, nil, 0
}

func (d *Disk) age() {
	for d.vfa.delayed.Len() > 0 {
		b := d.vfa.delayed.Front().Value.(*buffer)
		if left := b.since + d.VFAAge - d.kernel.Now(); left > 0 {
			d.kernel.SetTimer(left, &d.vfa.aging)
			return
		}
		d.flush(b)
	}
}

// Flush starts the write of every delayed record.
func (d *Disk) Flush() {
	for d.vfa.delayed.Len() > 0 {
		d.flush(d.vfa.delayed.Front().Value.(*buffer))
	}
	d.kernel.Cancel(&d.vfa.aging)
}

// SetDelaying says whether files may be delayed. Ending it flushes (DASD-115).
func (d *Disk) SetDelaying(delaying bool) {
	d.vfa.delaying = delaying
	if !delaying {
		d.Flush()
	}
}

// Delayed counts the records whose latest image is in VFA alone.
func (d *Disk) Delayed() int { return d.vfa.delayed.Len() }

// Unlogged counts the delayed files that no commit covers, which a power
// failure would lose.
func (d *Disk) Unlogged() (files int) {
	for e := d.vfa.delayed.Front(); e != nil; e = e.Next() {
		files += e.Value.(*buffer).unlogged
	}
	return files
}
