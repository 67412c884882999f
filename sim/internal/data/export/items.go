package export

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/dasd/layout"
	"github.com/tpfsim/tpfsim/dasd/store"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/tpfdf"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

// item returns the item that a line starts. Its bytes are made by the export's own
// declarations, whatever system they are for.
func (r *Reader) item(l *line) (*data.Item, error) {
	switch {
	case l.LREC != "":
		return nil, errors.New("an LREC must follow the line of its subfile, or another LREC")
	case l.Fixed != "" && l.Pool != "":
		return nil, errors.New("a subfile starts in a fixed record or in a pool record, not both")
	case l.Fixed != "":
		return r.record(data.Fixed, l.Fixed, l)
	case l.Pool != "":
		return r.record(data.Pool, l.Pool, l)
	case l.GDS != "":
		return r.record(data.GDS, l.GDS, l)
	case l.Subfile != "":
		return nil, errors.New("a subfile needs fixed or pool, with the ordinal of its prime block")
	case l.Global != "":
		contents, err := r.assemble(l.Data, keypoint.MaxGlobalSize)
		return &data.Item{Kind: data.Global, Name: l.Global, Data: contents}, err
	case l.VSAM != "":
		return r.vsamRecord(l)
	case l.Extent != nil:
		return r.block(l)
	}
	return nil, errors.New("declarations and definitions come before the first record; is this two exports in one file?")
}

// assemble returns the bytes for constants, which must end within a limit.
func (r *Reader) assemble(constants string, limit int) ([]byte, error) {
	contents := make([]byte, limit)
	end, err := data.Assemble(r.Layout.Page, constants, contents, 0)
	return contents[:end], err
}

func (r *Reader) record(kind data.Kind, name string, l *line) (*data.Item, error) {
	if l.Ordinal == nil {
		return nil, errors.New("the ordinal is missing")
	}
	section, err := r.Section(kind, name)
	if err != nil {
		return nil, err
	}
	item := &data.Item{Kind: kind, Name: section.Name, Number: *l.Ordinal}
	if l.Subfile != "" {
		file, err := r.File(l.Subfile)
		if err != nil {
			return nil, err
		}
		extension, err := r.assemble(l.Extension, file.HeaderExtension)
		item.Subfile = &tpfdf.SubfileData{File: file.Name, RCC: dasd.RCC(l.RCC), Extension: store.Trim(extension)}
		return item, err
	}
	item.Data = data.NewRecord(section)
	if l.ID != "" {
		id, err := dasd.IDName(l.ID).Resolve(r.Layout.Page.Encode)
		if err != nil {
			return nil, err
		}
		binary.BigEndian.PutUint16(item.Data, uint16(id))
	}
	_, err = r.fill(item.Data, l, r.Fields.OfRecord(layout.IDOf(item.Data)), 0)
	return item, err
}

func (r *Reader) lrec(name string, l *line) (tpfdf.LREC, error) {
	file, err := r.File(name)
	if err != nil {
		return nil, err
	}
	id, err := strconv.ParseUint(l.LREC, 16, 8)
	if err != nil {
		return nil, fmt.Errorf(`lrec is %.20q, but must be an LREC ID in hex, such as "80"`, l.LREC)
	}
	size := cmp.Or(l.Size, file.LRECSize, int(dasd.L4))
	if size <= file.SizeField || size > int(dasd.L4) {
		return nil, fmt.Errorf("the size is %d, but an LREC's is from %d to %d", size, file.SizeField+1, dasd.L4)
	}
	lrec := make([]byte, size-file.SizeField)
	lrec[0] = byte(id)
	end, err := r.fill(lrec, l, r.Fields.OfLREC(file.RecordID, byte(id)), file.SizeField)
	if l.Size == 0 && file.LRECSize == 0 {
		lrec = bytes.Clone(lrec[:max(end, 1)])
	}
	return lrec, err
}

func (r *Reader) vsamRecord(l *line) (*data.Item, error) {
	item := &data.Item{Kind: data.VSAM, Name: strings.ToUpper(l.VSAM)}
	switch {
	case l.Size < 1 || l.Size > MaxLineLen/2:
		return nil, fmt.Errorf("a VSAM record needs its size, from 1 to %s", text.Number(MaxLineLen/2))
	case l.RBA != nil && l.RRN != nil:
		return nil, errors.New("a VSAM record has an rba or an rrn, not both")
	case l.RBA != nil:
		item.Naming, item.Number = bulk.ByRBA, *l.RBA
	case l.RRN != nil:
		item.Naming, item.Number = bulk.ByRRN, *l.RRN
	}
	item.Data = make([]byte, l.Size)
	_, err := r.fill(item.Data, l, nil, 0)
	return item, err
}

func (r *Reader) block(l *line) (*data.Item, error) {
	if l.Block == nil || l.Size < 1 || l.Size > MaxLineLen/2 {
		return nil, fmt.Errorf("an extent needs the number of its block, and a size from 1 to %s", text.Number(MaxLineLen/2))
	}
	contents, err := r.assemble(l.Data, l.Size)
	return &data.Item{Kind: data.Block, Name: data.Extents, Extent: ecb.Extent(*l.Extent), Number: *l.Block, Data: contents}, err
}

// fill stores a line's data and then its fields, and returns the index after the last
// byte stored.
func (r *Reader) fill(record []byte, l *line, known []dsect.Field, origin int) (end int, err error) {
	end, err = data.Assemble(r.Layout.Page, l.Data, record, origin)
	if err != nil || len(l.Fields) == 0 {
		return end, err
	}
	var values []data.Value
	for _, name := range slices.Sorted(maps.Keys(l.Fields)) {
		f, err := data.FieldNamed(name, known)
		if err != nil {
			return 0, err
		}
		value := string(l.Fields[name])
		if strings.HasPrefix(value, `"`) {
			_ = json.Unmarshal(l.Fields[name], &value) // which has been checked
		} else if !f.Numeric() {
			return 0, fmt.Errorf("%s is %s, so its value needs quotes", f.Name, f.Format())
		}
		if err := f.SetText(record, value); err != nil {
			return 0, err
		}
		_, to := f.Span()
		end = max(end, to)
		values = append(values, data.ValueOf(f, record))
	}
	return end, data.CheckOverlaps(values, record)
}
