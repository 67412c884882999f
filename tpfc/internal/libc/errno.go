package libc

import (
	"cmp"
	"fmt"

	"github.com/tpfsim/tpfsim/tpfc/internal/process"
)

// An errno is a value of C's errno, as Linux numbers them.
type errno int

const (
	errNoFile       errno = 2
	errTooBig       errno = 7
	errBadFile      errno = 9
	errNoMemory     errno = 12
	errExists       errno = 17
	errInvalid      errno = 22
	errTooManyFiles errno = 24
	errNotTerminal  errno = 25
	errNoSpace      errno = 28
	errCannotSeek   errno = 29
	errDomain       errno = 33
	errRange        errno = 34
	errUnsupported  errno = 38
	errOverflow     errno = 75
	errEncoding     errno = 84

	errGlobalName      errno = 1201 // C: ETPFGLOB_BADNAME
	errGlobalAddress   errno = 1202 // C: ETPFGLOB_BADADDR
	errGlobalDesc      errno = 1203 // C: ETPFGLOB_BADDESC
	errGlobalLength    errno = 1204 // C: ETPFGLOB_BADLENGTH
	errGlobalOffset    errno = 1205 // C: ETPFGLOB_BADOFFSET
	errGlobalOptions   errno = 1206 // C: ETPFGLOB_BADOPTIONS
	errGlobalDeleted   errno = 1207 // C: ETPFGLOB_DELETED
	errGlobalNoUpdates errno = 1208 // C: ETPFGLOB_NOUPDATES
)

// messages are what Linux programs expect of strerror, and then those of format-2 globals.
var messages = map[errno]string{
	0: "Success", 1: "Operation not permitted", 2: "No such file or directory", 3: "No such process",
	4: "Interrupted system call", 5: "Input/output error", 6: "No such device or address", 7: "Argument list too long",
	8: "Exec format error", 9: "Bad file descriptor", 10: "No child processes", 11: "Resource temporarily unavailable",
	12: "Cannot allocate memory", 13: "Permission denied", 14: "Bad address", 15: "Block device required",
	16: "Device or resource busy", 17: "File exists", 18: "Invalid cross-device link", 19: "No such device",
	20: "Not a directory", 21: "Is a directory", 22: "Invalid argument", 23: "Too many open files in system",
	24: "Too many open files", 25: "Inappropriate ioctl for device", 26: "Text file busy", 27: "File too large",
	28: "No space left on device", 29: "Illegal seek", 30: "Read-only file system", 31: "Too many links",
	32: "Broken pipe", 33: "Numerical argument out of domain", 34: "Numerical result out of range",
	35: "Resource deadlock avoided", 36: "File name too long", 37: "No locks available", 38: "Function not implemented",
	39: "Directory not empty", 75: "Value too large for defined data type",
	84: "Invalid or incomplete multibyte or wide character", 95: "Operation not supported", 110: "Connection timed out",

	errGlobalName:      "No such global",
	errGlobalAddress:   "No place for the global's address",
	errGlobalDesc:      "Bad global descriptor",
	errGlobalLength:    "Length outside the global",
	errGlobalOffset:    "Offset outside the global",
	errGlobalOptions:   "Invalid options for the global",
	errGlobalDeleted:   "The global was deleted",
	errGlobalNoUpdates: "The global cannot be updated",
}

func (e errno) Error() string {
	if message, ok := messages[e]; ok {
		return message
	}
	return fmt.Sprintf("Unknown error %d", int(e))
}

func (e errno) set(p *process.Process) { p.SetErrno(int(e)) }

var errnoH = table{
	"strerror":         strerror,
	"strerror_r":       strerrorR,
	"__xpg_strerror_r": xpgStrerrorR,
	"perror":           perror,
}

// errorMessage returns the text of an errno. VSAM's are numbered as on z/OS, so one that it has just set is its own.
func errorMessage(p *process.Process, number int) string {
	if last := process.State[dataSetState](p); last.err != nil && last.errno == number {
		return fmt.Sprintf("EDC5%03dI %v", number, last.err)
	}
	return errno(number).Error()
}

// keptMessages are the addresses of the strings that strerror has returned, which stay valid.
type keptMessages struct{ addresses map[string]uint64 }

func strerror(p *process.Process) {
	message, kept := errorMessage(p, p.Int(0)), process.State[keptMessages](p)
	if kept.addresses == nil {
		kept.addresses = map[string]uint64{}
	}
	if kept.addresses[message] == 0 {
		kept.addresses[message] = allocateText(p, setOf(p).Append(nil, message))
	}
	p.Return(cmp.Or(kept.addresses[message], p.Variable(emptyText)))
}

// int strerror_r(int number, char *buffer, size_t size), as POSIX has it
func xpgStrerrorR(p *process.Process) {
	if storeWithin(p, p.Arg(1), p.Arg(2), setOf(p).Append(nil, errorMessage(p, p.Int(0)))) {
		p.Return(0)
	} else {
		p.ReturnInt(int(errRange))
	}
}

// char *strerror_r(int number, char *buffer, size_t size), as GNU has it
func strerrorR(p *process.Process) {
	xpgStrerrorR(p)
	p.Return(p.Arg(1))
}

func perror(p *process.Process) {
	message := errorMessage(p, p.Errno()) + "\n"
	if prefix := p.Arg(0); prefix != 0 && len(text(p, prefix)) > 0 {
		message = latin(p, prefix) + ": " + message
	}
	standard(p, "stderr").write(setOf(p).Append(nil, message))
}
