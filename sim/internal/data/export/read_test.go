package export

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/sim/internal/data"
)

const (
	version  = `{"tpfsim_export":1}`
	declared = `{"declare":{"codepage":"ascii","fixed":[{"type":"#ACCT","id":"AC","size":381,"ordinals":9},{"type":"#LIST","id":"LI","size":381,"ordinals":1}]}}
{"declare":{"dbdef":[{"name":"LI00SR","id":"LI","type":"#LIST","algorithm":"#TPFDB04"}]}}
{"declare":{"dsect":[{"id":"AC","fields":{"total":"16 F","low":"18 H","name":"20 CL2"}},{"id":"LI","lrec":128,"fields":{"seat":"3 H"}}]}}`
	subfile = `{"subfile":"LI00SR","fixed":"#LIST","ordinal":0}` + "\n"
)

// first returns the reader of an export that has some lines after its four of heading, and its first item.
func first(heading, lines string) (*Reader, *data.Item, error) {
	r, err := NewReader("x", strings.NewReader(heading+"\n"+lines+"\n"+`{"end":true}`))
	if err != nil {
		return nil, nil, err
	}
	item, _, err := r.Next()
	return r, item, err
}

// Each case gives the item's bytes from offset 16 or its LRECs, or the start of its error.
func TestLinesAsPeopleWriteThem(t *testing.T) {
	const account = `{"fixed":"#ACCT","ordinal":1,`
	for lines, want := range map[string]string{
		account + `"fields":{"total":-2,"name":"A"}}`:                   "FFFFFFFE4120",
		account + `"fields":{"low":"1"},"data":"+16 X'AABBCCDD'"}`:      "AABB0001",
		account + `"fields":{"total":65537,"low":1}}`:                   "00010001",
		account + `"fields":{"total":1,"low":2}}`:                       "x:5: ",
		account + `"fields":{"name":12}}`:                               "x:5: name is CL2, so its value needs quotes",
		account + `"id":"ZZ","fields":{"total":1}}`:                     "x:5: ",
		account + `"size":4}`:                                           `x:5: a line with "fixed" takes no "size"`,
		subfile + `{"lrec":"80"}`:                                       "[80]",
		subfile + `{"lrec":"80","fields":{"seat":0}}`:                   "[800000]",
		subfile + `{"lrec":"80","fields":{"seat":7},"data":"+6 X'01'"}`: "[8000070001]",
		subfile + `{"lrec":"80","size":6}` + "\n\n" + `{"lrec":"9a"}`:   "[80000000 9A]",
		subfile + `{"lrec":"80"}` + "\n" + `{"lrec":"80","size":2}`:     "x:7: the size is 2",
		`{"lrec":"80"}`:                         "x:5: an LREC must follow",
		`{"vsam":"A","rba":0,"rrn":1,"size":1}`: "x:5: a VSAM record has an rba or an rrn",
		`{"declare":{"fixed":[{"type":"#B","id":"BB","size":381,"ordinals":-1}]}}`: "x:5: ",
	} {
		_, item, err := first(version+"\n"+declared, lines)
		switch {
		case err != nil && strings.HasPrefix(err.Error(), want):
		case err != nil:
			t.Errorf("%s: got %v, want %s", lines, err, want)
		case item.Subfile != nil && fmt.Sprintf("%X", item.Subfile.LRECs) != want, item.Subfile == nil && fmt.Sprintf("%X", store.Trim(item.Data[16:])) != want:
			t.Errorf("%s: got %X %+v, want %s", lines, store.Trim(item.Data), item.Subfile, want)
		}
	}
}

// In the system, another type comes before #ACCT, and so moves it.
func TestPointersToAMovedRecord(t *testing.T) {
	const before = `{"declare":{"fixed":[{"type":"#A","id":"AA","size":381,"ordinals":100000}]}}`
	system, _, err := first(version+"\n"+before+"\n"+declared, subfile)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		at      int
		replay  bool
		refused bool
		notes   int
	}{{at: 8, refused: true}, {at: 12, refused: true}, {at: 8, replay: true, notes: 1}, {at: 40, notes: 1}, {at: 41}} {
		r, _, _ := first(version+"\n"+declared, subfile)
		_, item, err := first(version+"\n"+declared, fmt.Sprintf(`{"fixed":"#ACCT","ordinal":1,"data":"+%d X'%08X'"}`, c.at, uint64(r.Layout.Type("#ACCT").Address(3))))
		if err != nil {
			t.Fatal(err)
		}
		l := &data.Loader{System: &data.System{Schema: system.Schema}}
		m := movedTypes(r.Schema, l, c.replay)
		if err := m.check(item); (err != nil) != c.refused || len(l.Notes) != c.notes {
			t.Errorf("%+v: got %v and %q", c, err, l.Notes)
		}
	}
}
