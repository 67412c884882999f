package memory

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

const (
	textAddr, staticsAddr, stackAddr = 0x10000, 0x20010, 0x1000000
	staticsSize, stackSize           = 3*pageSize + 5, 1 << 20
)

func testLayout(t testing.TB) Layout {
	t.Helper()
	layout, err := NewLayout(
		Segment{Name: "the stack", Addr: stackAddr, Size: stackSize, Writable: true},
		Segment{Name: "the text", Addr: textAddr, Size: 4, Data: []byte("code")},
		Segment{Name: "the statics", Addr: staticsAddr, Size: staticsSize, Data: bytes.Repeat([]byte{7}, pageSize), Writable: true},
	)
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func faultOf(access func()) (f *Fault) {
	defer func() {
		if r := recover(); r != nil {
			f = r.(*Fault)
		}
	}()
	access()
	return nil
}

func TestFaultsNameTheObject(t *testing.T) {
	s := NewSpace(testLayout(t))
	empty := s.Map("nothing", nil, ReadWrite)
	fare := s.Map("the fare", bytes.Repeat([]byte{1}, 40), ReadWrite)
	freed := s.Map("the seat", make([]byte, 8), ReadWrite)
	s.Store(freed.Addr(), 8, 1)
	s.Unmap(freed)
	for _, c := range []struct {
		access func()
		want   Fault
	}{
		{func() { s.Load(0, 1) }, Fault{0, Read, Unmapped, nil}},
		{func() { s.Load(1<<64-2, 8) }, Fault{1<<64 - 2, Read, Unmapped, nil}},
		{func() { s.Load(empty.Addr(), 1) }, Fault{empty.Addr(), Read, Unmapped, empty}},
		{func() { s.Store(fare.Addr()+37, 4, 1<<32-1) }, Fault{fare.End(), Write, Unmapped, fare}},
		{func() { s.Load(fare.Addr()-1, 4) }, Fault{fare.Addr() - 1, Read, Unmapped, fare}},
		{func() { s.Load(fare.Addr()+1<<32, 4) }, Fault{fare.Addr() + 1<<32, Read, Unmapped, nil}},
		{func() { s.CString(fare.Addr()) }, Fault{fare.End(), Read, Unmapped, fare}},
		{func() { s.View(fare.Addr(), 1<<60) }, Fault{fare.End(), Read, Unmapped, fare}},
		{func() { s.Load(freed.Addr()+4, 4) }, Fault{freed.Addr() + 4, Read, Released, freed}},
		{func() { s.Store(textAddr, 1, 0) }, Fault{textAddr, Write, Protected, s.Find(textAddr)}},
		{func() { s.Store(stackAddr-8, 8, 0) }, Fault{stackAddr - 8, Write, Unmapped, s.Find(stackAddr)}},
	} {
		if got := faultOf(c.access); got == nil || *got != c.want {
			t.Errorf("got %v, want %v", got, &c.want)
		}
	}
}

// A model is what an object should hold and allow.
type model struct {
	*Object
	content []byte
	allowed Access
}

// Random calls are made on a space and on plain slices. The space is reused, and must behave each time as a new one does.
func TestSpaceAgainstModel(t *testing.T) {
	layout := testLayout(t)
	s := NewSpace(layout)
	for seed := range uint64(6) {
		s.Reset()
		reused, fresh := exercise(t, s, seed), exercise(t, NewSpace(layout), seed)
		if !slices.Equal(reused, fresh) {
			t.Errorf("seed %d: a reused space gives other addresses than a new one", seed)
		}
	}
}

func exercise(t *testing.T, s *Space, seed uint64) (addresses []uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	statics := append(bytes.Repeat([]byte{7}, pageSize), make([]byte, staticsSize-pageSize)...)
	models := []*model{{s.Find(staticsAddr), statics, ReadWrite}, {s.Find(stackAddr), make([]byte, stackSize), ReadWrite}}
	for step := range 20_000 {
		m := models[random.IntN(1+random.IntN(len(models)))]
		offset := random.IntN(len(m.content))
		size := 1 + random.IntN(1<<random.IntN(10))
		addr, within := m.Addr()+uint64(offset), m.content[offset:min(offset+size, len(m.content))]
		expect := func(access Access, do func()) bool {
			want := len(within) == size && m.allowed&access != 0
			fast := s.Readable
			if access == Write {
				fast = s.Writable
			}
			_, cached := fast(addr, int64(size))
			if f := faultOf(do); (f == nil) != want || (s.Check(addr, uint64(size), access) == nil) != want || cached && !want {
				t.Fatalf("seed %d, step %d: %d bytes at offset %d of %d: got %v, cached %v", seed, step, size, offset, m.Size(), f, cached)
			}
			return want
		}
		switch action := random.IntN(16); {
		case action == 0:
			o := s.Map("an object", make([]byte, 8*size), ReadWrite)
			models, addresses = append(models, &model{o, make([]byte, 8*size), ReadWrite}), append(addresses, o.Addr())
		case action == 1 && m.Data() != nil:
			m.allowed = Access(random.IntN(4))
			s.Protect(m.Object, m.allowed)
		case action == 3 && m.Data() != nil && step%4 == 0:
			m.allowed = None
			s.Unmap(m.Object)
		case action == 4 && len(within) == size && size <= 8 && m.allowed == ReadWrite:
			v := random.Uint64() >> (64 - 8*size)
			s.Store(addr, size, v)
			copy(within, binary.BigEndian.AppendUint64(nil, v)[8-size:])
			if got := s.Load(addr, size); got != v {
				t.Fatalf("seed %d, step %d: loaded %#x, want %#x", seed, step, got, v)
			}
		case action < 8:
			expect(Write, func() { s.Fill(addr, uint64(size), byte(step)) })
			if m.allowed&Write != 0 {
				copy(within, bytes.Repeat([]byte{byte(step)}, size))
			}
		case action == 8 && m.allowed == ReadWrite:
			from := max(0, offset-random.IntN(2*size))
			s.Move(addr, m.Addr()+uint64(from), uint64(len(within)))
			copy(within, m.content[from:])
		default:
			var got []byte
			if expect(Read, func() { got = s.View(addr, uint64(size)) }) && !bytes.Equal(got, within) {
				t.Fatalf("seed %d, step %d: read %x, want %x", seed, step, got, within)
			}
		}
	}
	return addresses
}

// Statics are read from the shared bytes until they are written, and no window on those may outlive that.
func TestStaticsAreCopiedOnWrite(t *testing.T) {
	layout := testLayout(t)
	const near, far = staticsAddr + 8, staticsAddr + 3*granule
	s, other := NewSpace(layout), NewSpace(layout)
	s.Load(near, 1)
	s.Load(far, 1)
	if len(s.pool.lent) != 0 {
		t.Error("a load made a copy")
	}
	s.Store(near, 1, 1)
	s.Fill(far-granule, granule+1, 2)
	got := []uint64{s.Load(near, 2), s.Load(far, 2), other.Load(near, 2), other.Load(far, 2)}
	if want := []uint64{0x0107, 0x0207, 0x0707, 0x0707}; !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestAdjoiningObjectsAreOneStructure(t *testing.T) {
	s := NewSpace(nil)
	left, right := []byte("ab"), []byte("cd\x00")
	s.MapAt(0x1002, "right", right, ReadWrite)
	s.MapAt(0x1000, "left", left, ReadWrite)
	s.Write(0x1001, []byte("XY"))
	if got := s.CString(0x1000); string(got) != "aXYd" || string(left) != "aX" || right[0] != 'Y' {
		t.Errorf("got %q, from %q and %q", got, left, right)
	}
	for range 1000 {
		s.Load(0x1000, 4)
	}
	if len(s.windows) != minWindows {
		t.Errorf("the cache grew to %d windows", len(s.windows))
	}
}

func TestWatcherGoesFirst(t *testing.T) {
	s := NewSpace(nil)
	data := []byte{0}
	o := s.Map("a global", data, ReadWrite)
	s.Load(o.Addr(), 1)
	s.Watch(o, func(uint64, uint64, Access) { data[0]++ })
	if first, second := s.Load(o.Addr(), 1), s.Load(o.Addr(), 1); first != 1 || second != 2 {
		t.Errorf("read %d and %d, want 1 and 2", first, second)
	}
	s.Watch(o, func(uint64, uint64, Access) { s.Unmap(o) })
	if f := faultOf(func() { s.Load(o.Addr(), 1) }); f == nil || f.Cause != Released {
		t.Errorf("an object that its watcher unmapped gave %v", f)
	}
}

func TestAddressesAreReusedLate(t *testing.T) {
	s := NewSpace(nil)
	data := make([]byte, 16)
	first := s.Map("first", data, ReadWrite)
	s.Unmap(first)
	for n := 1; ; n++ {
		o := s.Map("later", data, ReadWrite)
		if o.Addr() == first.Addr() {
			if n <= quarantine {
				t.Errorf("an address was used again by the %dth object", n)
			}
			break
		}
		s.Unmap(o)
	}
	live := 0
	for o := first; o != nil; o = s.Map("live", data, ReadWrite) {
		live++
		if o.End() > Limit {
			t.Fatalf("an object ends at %#x", o.End())
		}
	}
	if live < 1_000_000 {
		t.Errorf("the space was full after %d small objects", live)
	}
}

func start(s *Space) {
	s.Reset()
	s.Store(stackAddr+stackSize-8, 8, s.Load(staticsAddr, 8))
}

func TestSpaceCostsWhatIsTouched(t *testing.T) {
	layout := testLayout(t)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s := NewSpace(layout)
	start(s)
	runtime.ReadMemStats(&after)
	if size := after.TotalAlloc - before.TotalAlloc; size > 32<<10 {
		t.Errorf("a space with two pages touched took %d bytes", size)
	}
	if n := testing.AllocsPerRun(10, func() { start(s) }); n != 0 {
		t.Errorf("a reused space made %v allocations", n)
	}
}

func BenchmarkStart(b *testing.B) {
	layout := testLayout(b)
	s := NewSpace(layout)
	for b.Loop() {
		start(s)
	}
}
