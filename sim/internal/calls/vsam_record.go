package calls

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tpfsim/tpfsim/sim/internal/step"
	"github.com/tpfsim/tpfsim/vsam"
)

func parseFlocate(a *step.Args) streamAction {
	options := map[string]vsam.LocateOption{
		"key_first": vsam.KeyFirst, "key_last": vsam.KeyLast, "key_eq": vsam.KeyEq, "key_eq_bwd": vsam.KeyEqBwd,
		"key_ge": vsam.KeyGE, "rba_eq": vsam.RBAEq, "rba_eq_bwd": vsam.RBAEqBwd,
	}
	var option vsam.LocateOption
	if n, err := strconv.Atoi(a.Peek()); err == nil {
		option = vsam.LocateOption(n)
		a.Next("")
	} else {
		option = takeChoice(a, "the option", options)
	}
	key := a.OptionalValue("the key")
	if named := cmp.Or(a.Named("rrn"), a.Named("rba")); named != nil {
		n := named.Number("the number")
		key = func(x *step.Exec) []byte { return vsam.NumberKey(n(x)) }
	}
	return func(x *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
		err := f.Flocate(key(x), option)
		if errors.Is(err, vsam.ErrEndOfFile) { // a search past the end has also found nothing
			err = fmt.Errorf("%w: %w", err, vsam.ErrNotFound)
		}
		return step.Value{}, err
	}
}

// prefixLen returns the length of what comes before the data in the stream's buffers.
func (s *stream) prefixLen() int {
	if s.info.Type == vsam.RRDS && s.info.Record {
		return vsam.RRDSKeyLen
	}
	return 0
}

func parseFread(a *step.Args) streamAction {
	const maxLength = 1 << 20
	var length step.Operand[uint64]
	if a.More() {
		length = a.UpTo("the length", maxLength)
	}
	return func(x *step.Exec, s *stream, f *vsam.File) (step.Value, error) {
		size := s.info.MaxRecordLen
		if length != nil {
			size = int(length(x))
		}
		buffer := make([]byte, s.prefixLen()+size)
		n, err := f.Fread(buffer)
		if err != nil {
			return step.Value{}, err
		}
		buffer = buffer[:n]
		if s.prefixLen() > 0 {
			s.rrn, buffer = vsam.SplitRRDS(buffer)
		}
		return step.Data(buffer), nil
	}
}

func parseFwrite(a *step.Args) streamAction  { return parseRecordWrite(a, (*vsam.File).Fwrite) }
func parseFupdate(a *step.Args) streamAction { return parseRecordWrite(a, (*vsam.File).Fupdate) }

func parseRecordWrite(a *step.Args, method func(*vsam.File, []byte) (int, error)) streamAction {
	data, rrn := a.Value("the record"), a.Option("rrn", math.MaxInt64)
	return func(x *step.Exec, s *stream, f *vsam.File) (step.Value, error) {
		record, slot := data(x), rrn(x)
		if s.prefixLen() > 0 {
			record = vsam.JoinRRDS(slot, record)
		} else if slot != 0 {
			return step.Value{}, fmt.Errorf("%w: %s is not an RRDS, so it has no rrn", vsam.ErrBadArgument, s.info.Name)
		}
		n, err := method(f, record)
		if err != nil && !errors.Is(err, vsam.ErrTruncated) { // a record that is cut is not refused (VS-38)
			return step.Value{}, err
		}
		return step.Count(n - s.prefixLen()), nil
	}
}

func parseFseek(a *step.Args) streamAction {
	offset, whence := a.Signed("the count of records"), io.SeekStart
	if a.More() {
		whence = takeChoice(a, "the origin", map[string]int{"set": io.SeekStart, "cur": io.SeekCurrent, "end": io.SeekEnd})
	}
	return func(x *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
		return step.Value{}, f.Fseek(offset(x), whence)
	}
}

func parseFtell(*step.Args) streamAction {
	return func(_ *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
		n, err := f.Ftell()
		return step.Count(n), err
	}
}

// parseFgetpos keeps a position under the name given, and under the one that it
// gives as its result.
func parseFgetpos(a *step.Args) streamAction {
	var name string
	if a.More() {
		name = a.Word("the position's name")
	}
	return func(x *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
		position, err := f.Fgetpos()
		if err != nil {
			return step.Value{}, err
		}
		saved := stateOf(x).positions
		number := len(saved)
		saved[name], saved["#"+strconv.Itoa(number)] = position, position
		return step.Count(number), nil
	}
}

func parseFsetpos(a *step.Args) streamAction {
	name := step.Fixed("")
	if strings.HasPrefix(a.Peek(), "$") {
		number := a.Int("the position")
		name = func(x *step.Exec) string { return "#" + strconv.Itoa(number(x)) }
	} else if a.More() {
		name = step.Fixed(a.Word("the position's name"))
	}
	return func(x *step.Exec, _ *stream, f *vsam.File) (step.Value, error) {
		return step.Value{}, f.Fsetpos(stateOf(x).positions[name(x)])
	}
}

func parseFldata(a *step.Args) streamAction {
	field := takeChoice(a, "the field", map[string]func(vsam.Info) step.Value{
		"vsamtype":   func(i vsam.Info) step.Value { return step.Word(string(i.Type)) },
		"vsamkeylen": func(i vsam.Info) step.Value { return step.Count(i.KeyLen) },
		"vsamrkp":    func(i vsam.Info) step.Value { return step.Count(i.KeyOffset) },
		"maxreclen":  func(i vsam.Info) step.Value { return step.Count(i.MaxRecordLen) },
		"openmode":   func(i vsam.Info) step.Value { return step.Word(i.Mode) },
		"dsname":     func(i vsam.Info) step.Value { return step.Word(i.Name) },
	})
	return func(_ *step.Exec, _ *stream, f *vsam.File) (step.Value, error) { return field(f.Fldata()), nil }
}

func parseAmrc(a *step.Args) step.Action {
	var name string
	if a.Len() != 1 { // the status is the ECB's, so the stream may be left out
		name = a.Word("the stream")
	}
	field := takeChoice(a, "the field", map[string]func(vsam.Status) step.Value{
		"fdbk":    func(s vsam.Status) step.Value { return step.Count(s.Feedback) },
		"rba":     func(s vsam.Status) step.Value { return step.Count(s.RBA) },
		"xrba":    func(s vsam.Status) step.Value { return step.Count(s.XRBA) },
		"rc":      func(s vsam.Status) step.Value { return step.Count(s.RC) },
		"code":    func(s vsam.Status) step.Value { return step.Count(s.Code()) },
		"errno":   func(s vsam.Status) step.Value { return step.Count(s.Errno) },
		"errno2":  func(s vsam.Status) step.Value { return step.Count(s.Errno2) },
		"last_op": func(s vsam.Status) step.Value { return step.Word(s.LastOp) },
		"rrn":     nil, // the stream's, and no part of the status
	})
	return func(x *step.Exec) (step.Value, error) {
		if field != nil {
			return field(vsam.Amrc(x.ECB)), nil
		}
		s, err := streamOf(x, name)
		if err != nil {
			return step.Value{}, err
		}
		return step.Count(s.rrn), nil
	}
}
