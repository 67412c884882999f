package libc

import (
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
	"github.com/tpfsim/tpfsim/vsam"
)

// These are z/OS's additions to stdio.h. What they do is package vsam's.
var vsamH = table{
	"flocate __flocate":        func(p *process.Process) { flocate(p, false) },
	"flocate_unlocked":         func(p *process.Process) { flocate(p, true) },
	"fupdate fupdate_unlocked": fupdate,
	"fdelrec fdelrec_unlocked": fdelrec,
	"fldata fldata_unlocked":   fldata,
	"flockfile":                locking((*vsam.File).Flockfile),
	"ftrylockfile":             locking((*vsam.File).Ftrylockfile),
	"funlockfile":              locking((*vsam.File).Funlockfile),
	"dynalloc":                 dynalloc,
	"__errno2":                 func(p *process.Process) { p.ReturnInt(int(int32(vsam.Amrc(p.ECB).Errno2))) },
}

const (
	amrcVariable = "__tpf_amrc"
	amrcRBAAt    = 4  // C: offsetof(__amrc_type, __RBA)
	amrcLastOpAt = 8  // C: offsetof(__amrc_type, __last_op)
	amrcXRBAAt   = 16 // C: offsetof(__amrc_type, __XRBA)
	amrcSize     = 24 // C: sizeof(__amrc_type)

	opOpenFailed = 100 // C: __VSAM_OPEN_FAIL
	opOpen       = 101 // C: __VSAM_OPEN
	opGet        = 108 // C: __VSAM_GET
	opPut        = 109 // C: __VSAM_PUT
	opPoint      = 110 // C: __VSAM_POINT
	opErase      = 111 // C: __VSAM_ERASE
	opEndRequest = 112 // C: __VSAM_ENDREQ
	opClose      = 113 // C: __VSAM_CLOSE

	// maxPositions is how many results of fgetpos stay valid. A position does not fit an fpos_t, so that holds its number.
	maxPositions = 1 << 16
)

// dataSetState is what the library keeps of an ECB's calls on data sets.
type dataSetState struct {
	// errno and err are of the latest call that failed.
	errno int
	err   error

	positions map[uint64]vsam.Fpos
	saved     uint64
}

func savePosition(s *stream, f *vsam.File, address uint64) {
	position, err := f.Fgetpos()
	if err == nil {
		d := process.State[dataSetState](s.p)
		if d.positions == nil {
			d.positions = map[uint64]vsam.Fpos{}
		}
		d.saved++
		d.positions[d.saved] = position
		delete(d.positions, d.saved-maxPositions)
		storeWord(s.p, address, d.saved)
	}
	s.returnStatus(err)
}

// namesDataSet reports whether a name is of the form that only a data set has (VS-22), or is in the catalog.
func namesDataSet(p *process.Process, name string) bool {
	if strings.HasPrefix(name, "//") || strings.HasPrefix(strings.ToUpper(name), "DD:") {
		return true
	}
	all, _ := vsam.DataSets(p.ECB) // a catalog that cannot be read has no such name
	return slices.ContainsFunc(all, func(info vsam.Info) bool { return strings.EqualFold(info.Name, name) })
}

// postStatus sets __amrc, and errno, after a call on a data set (VS-95, VS-96).
func postStatus(p *process.Process, err error) {
	status := vsam.Amrc(p.ECB)
	var amrc [amrcSize]byte
	bigEndian.PutUint32(amrc[:], status.Code())
	bigEndian.PutUint32(amrc[amrcRBAAt:], uint32(status.RBA))
	bigEndian.PutUint32(amrc[amrcLastOpAt:], lastOperation(status.LastOp, err))
	bigEndian.PutUint64(amrc[amrcXRBAAt:], uint64(status.XRBA))
	p.Mem.Write(p.Variable(amrcVariable), amrc[:])
	if err != nil && status.Errno != 0 {
		p.SetErrno(status.Errno)
		d := process.State[dataSetState](p)
		d.errno, d.err = status.Errno, err
	}
}

func lastOperation(call string, err error) uint32 {
	switch call {
	case "fopen", "freopen":
		if err != nil {
			return opOpenFailed
		}
		return opOpen
	case "fread":
		return opGet
	case "fwrite", "fupdate":
		return opPut
	case "fdelrec":
		return opErase
	case "fflush":
		return opEndRequest
	case "fclose":
		return opClose
	}
	return opPoint
}

// dataSetArg returns the stream that an argument names, and its data set. If it has none, the call has failed.
func dataSetArg(p *process.Process, i int) (*stream, *vsam.File) {
	s := streamArg(p, i)
	f, ok := s.device.(*vsam.File)
	if !ok {
		fail(p, errInvalid)
	}
	return s, f
}

// int flocate(FILE *, const void *key, size_t key_len, int option)
func flocate(p *process.Process, unlocked bool) {
	const tooLong = 256 // for any key, so there is no need to read more
	s, f := dataSetArg(p, 0)
	if f == nil {
		return
	}
	if unlocked {
		f = f.Unlocked()
	}
	var key []byte
	option := vsam.LocateOption(p.Int(3))
	switch {
	case option == vsam.KeyFirst || option == vsam.KeyLast: // VS-58
	case p.Arg(2) >= tooLong:
		key = make([]byte, tooLong)
	default:
		key = snapshot(p, p.Arg(1), p.Arg(2))
	}
	s.moved(f.Flocate(key, option))
}

// size_t fupdate(const void *record, size_t size, FILE *)
func fupdate(p *process.Process) {
	address, size := p.Arg(0), p.Arg(1)
	s, f := dataSetArg(p, 2)
	if f == nil {
		p.Return(0)
		return
	}
	n, err := f.Fupdate(snapshot(p, address, size))
	s.ended(err)
	p.Charge(n)
	p.ReturnInt(n)
}

func fdelrec(p *process.Process) {
	if s, f := dataSetArg(p, 0); f != nil {
		s.returnStatus(f.Fdelrec())
	}
}

// locking makes one of the calls that own a stream. Any but a data set's is always its ECB's.
func locking(call func(*vsam.File) error) process.Function {
	return func(p *process.Process) {
		f, isDataSet := streamArg(p, 0).device.(*vsam.File)
		p.ReturnBool(isDataSet && call(f) != nil)
	}
}

// int dynalloc(__dyn_t *)
func dynalloc(p *process.Process) {
	const (
		ddNameAt  = 0  // C: offsetof(__dyn_t, __ddname)
		dataSetAt = 8  // C: offsetof(__dyn_t, __dsname)
		errorAt   = 18 // C: offsetof(__dyn_t, __errcode)

		invalid = 0x035C // C: __DYN_INVALID
	)
	request := p.Arg(0)
	code := uint64(0)
	if vsam.Dynalloc(p.ECB, p.Text(loadWord(p, request+ddNameAt)), p.Text(loadWord(p, request+dataSetAt))) != nil {
		code = invalid
	}
	p.Mem.Store(request+errorAt, 2, code)
	p.ReturnBool(code != 0)
}
