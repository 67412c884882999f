package tpfdf

import "github.com/tpfsim/tpfsim/dasd"

// Internals is a file as the binding for C uses it. C programs point into the slot's
// blocks, and pass bare pointers. Programs in Go have no use for it.
type Internals struct{ *File }

// Internal returns the internals of a file. It costs nothing.
func Internal(f *File) Internals { return Internals{f} }

// A Resident is a block that a slot has in memory.
type Resident struct {
	slot   *File
	buffer *buffer
	first  *byte // of its bytes, since a buffer is used again
}

func (f *File) resident(b *buffer) Resident {
	f.db.exposed = true
	return Resident{f, b, &b.Bytes()[0]}
}

// Bytes returns the block.
func (r Resident) Bytes() []byte { return r.buffer.Bytes() }

// Address returns the block's file address.
func (r Resident) Address() dasd.Address { return r.buffer.address }

// Gone reports whether the slot no longer has the block in memory.
func (r Resident) Gone() bool {
	s := r.slot.sub
	return s == nil || &r.Bytes()[0] != r.first || s.prime != r.buffer && s.blocks[r.buffer.address] != r.buffer
}

// Prime returns the prime block of the slot's subfile. It reports false if none has been read.
func (f Internals) Prime() (Resident, bool) {
	if f.sub == nil {
		return Resident{}, false
	}
	return f.resident(f.sub.prime), true
}

// InPlace returns the block of the current LREC, if there is one, and the LREC's
// displacement there.
func (f Internals) InPlace() (r Resident, at int, ok bool) {
	if s := f.sub; s != nil && s.on {
		return f.resident(s.at), s.at.Offset(s.index), true
	}
	return Resident{}, 0, false
}

// TakeChanges must be called before [File.Dfmod] if the program has stored into the
// current LREC in its block. It moves those stores to [File.Rec], and puts back the
// bytes that Rec had, so that Dfmod can still refuse the change.
func (f Internals) TakeChanges() {
	s := f.sub
	if s == nil || !s.on {
		return
	}
	stored, was := s.image()[s.def.format.IDAt():], f.Rec()
	for i := range min(len(stored), len(was)) {
		stored[i], was[i] = was[i], stored[i]
	}
}

// HasKeys reports whether any keys are active.
func (f Internals) HasKeys() bool { return len(f.keys) > 0 }

// Closed reports whether the slot has been released.
func (f Internals) Closed() bool { return f.released }

// A Shape has the lengths that the binding for C needs to read arguments from bare pointers.
type Shape struct {
	ID          dasd.RecordID
	LRECSize    int // 0 if each LREC starts with its size
	ArgumentLen int // of the longest algorithm argument; 0 under a user's algorithm
}

// Shape describes the slot's file.
func (f Internals) Shape() Shape { return f.def.shape() }

// ShapeOf describes the file that [Dfopn] would open, if there is one.
func (c *Catalog) ShapeOf(ref string, id FileID) Shape {
	d, err := c.toOpen(referenceName(ref), &options{given: hasFileID, number: int64(id)})
	if err != nil {
		return Shape{}
	}
	return d.shape()
}

func (d *definition) shape() Shape {
	s := Shape{ID: d.id, LRECSize: d.LRECSize, ArgumentLen: d.algorithm.ArgumentLen()}
	for _, p := range d.paths {
		for ; p != nil; p = p.parent {
			s.ArgumentLen = max(s.ArgumentLen, p.KeyAt+p.KeyLength, p.ArgumentAt+p.ArgumentLength)
		}
	}
	return s
}
