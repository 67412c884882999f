package process

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/tpfc/internal/object"
	"github.com/tpfsim/tpfsim/tpfc/internal/s390x"
)

// The toolchain makes imports of these two functions of the C++ library.
const (
	liteFormatter    = "__wrap__ZN9__gnu_cxx15__snprintf_liteEPcmPKcP13__va_list_tag"
	terminateHandler = "__wrap__ZN9__gnu_cxx27__verbose_terminate_handlerEv"
)

// runtimeLibrary is what compiled code, and GCC's own libraries, expect of a loader.
func runtimeLibrary() Library {
	succeed := func(p *Process) { p.Return(0) }
	return Library{
		Functions: map[string]Function{
			"__errno_location":         func(p *Process) { p.Return(p.image.errno) },
			"atexit":                   atexit,
			"__cxa_atexit":             atexit,
			"__cxa_thread_atexit_impl": atexit,
			"__cxa_finalize":           succeed,
			"__cxa_pure_virtual":       pureVirtual,
			"__tls_get_offset":         tlsGetOffset,
			"_dl_find_object":          findObject,
			"dl_iterate_phdr":          iterateHeaders,
			terminateHandler:           terminate,
			"gettext":                  func(*Process) {}, // its argument is its result

			// An ECB is one thread, so nothing contends for a lock.
			"pthread_mutex_lock":   succeed,
			"pthread_mutex_unlock": succeed,
			"pthread_once":         once,
		},
		Variables: map[string]Variable{
			"errno":                  {Size: 4},
			"__libc_single_threaded": {Size: 1, ReadOnly: true, Init: func(content []byte, _ func(string) uint64) { content[0] = 1 }},
		},
	}
}

// int __cxa_atexit(void (*function)(void *), void *argument, void *object)
func atexit(p *Process) {
	p.AtExit(p.Arg(0), p.Arg(1))
	p.Return(0)
}

func pureVirtual(p *Process) {
	p.Fail(ecb.DumpTerminate, "a pure virtual function was called")
}

// int pthread_once(pthread_once_t *done, void (*function)(void))
func once(p *Process) {
	if done := p.Arg(0); p.Mem.Load(done, 4) == 0 {
		p.Mem.Store(done, 4, 1)
		p.Call(p.Arg(1))
	}
	p.Return(0)
}

// tlsGetOffset takes the offset from r12 of a module's number and a variable's
// offset. [object.Layout] makes their sum the variable's address.
func tlsGetOffset(p *Process) {
	pair := p.CPU.Reg[12] + p.Arg(0)
	p.Return(p.Mem.Load(pair, wordSize) + p.Mem.Load(pair+wordSize, wordSize))
}

func (p *Process) storeWords(address uint64, words ...uint64) {
	for i, word := range words {
		p.Mem.Store(address+uint64(i)*wordSize, wordSize, word)
	}
}

// int _dl_find_object(void *address, struct dl_find_object *result)
//
// The unwinder asks it where a module's call frame information is.
func findObject(p *Process) {
	m := p.image.moduleAt(p.Arg(0))
	if m == nil || m.FrameIndex == 0 {
		p.ReturnInt(-1)
		return
	}
	const flags, linkMap = 0, 0
	p.storeWords(p.Arg(1), flags, m.base, m.base+m.Size(), linkMap, m.address(m.FrameIndex))
	p.Return(0)
}

// int dl_iterate_phdr(int (*visit)(struct dl_phdr_info *, size_t, void *), void *data)
//
// An unwinder that was built for a glibc before 2.35 uses it in place of _dl_find_object.
func iterateHeaders(p *Process) {
	const infoSize, headersAt, countAt = 4 * wordSize, 32, 56 // the last two in an ELF header
	visit, data := p.Arg(0), p.Arg(1)
	info := p.CPU.Reg[s390x.SP] - infoSize
	p.CPU.Reg[s390x.SP] = info - object.SaveAreaSize
	result := uint64(0)
	for _, m := range p.image.modules {
		const name = 0
		p.storeWords(info, m.base, name, m.base+p.Mem.Load(m.base+headersAt, wordSize), p.Mem.Load(m.base+countAt, 2)<<48)
		result = p.Call(visit, info, infoSize, data)
		if result != 0 {
			break
		}
	}
	p.CPU.Reg[s390x.SP] = info + infoSize
	p.Return(result)
}

// terminate is std::terminate's last act.
func terminate(p *Process) {
	kind, thrown := p.currentException()
	switch {
	case thrown == 0:
		p.Fail(ecb.DumpTerminate, "std::terminate was called")
	case p.typeName(kind) == "std::bad_alloc":
		p.Fail(ecb.DumpOutOfStorage, "nothing caught std::bad_alloc: the ECB has no room for %d more bytes; free some, or raise ecb_storage", p.heap.refused)
	}
	message := "nothing caught an exception of type " + p.typeName(kind)
	if p.isStandardException(kind) {
		const what = 2 * wordSize // in the virtual table, after the destructors
		table := p.Mem.Load(thrown, wordSize)
		message += fmt.Sprintf(": %.200s", p.Text(p.Call(p.Mem.Load(table+what, wordSize), thrown)))
	}
	p.Fail(ecb.DumpTerminate, "%s", message)
}

// currentException returns the type_info and the address of what is being handled, or zeros.
func (p *Process) currentException() (kind, thrown uint64) {
	const headerSize = 112 // of __cxa_exception, which starts with the type
	m := p.image.moduleAt(p.site)
	if m == nil {
		return 0, 0
	}
	globals, ok := m.Local("__cxa_get_globals")
	if !ok {
		return 0, 0
	}
	header := p.Mem.Load(p.Call(m.address(globals.Start)), wordSize)
	if header == 0 {
		return 0, 0
	}
	thrown = header + headerSize
	// One that std::rethrow_exception threw points to the first.
	if class := p.Mem.View(thrown-32, wordSize); binary.BigEndian.Uint64(class)&0xFF == 1 {
		thrown = p.Mem.Load(header, wordSize)
	}
	return p.Mem.Load(thrown-headerSize, wordSize), thrown
}

// typeName reads a type_info's name, which is ASCII in any code page.
func (p *Process) typeName(kind uint64) string {
	name := strings.TrimPrefix(string(p.Mem.CString(p.Mem.Load(kind+wordSize, wordSize))), "*")
	return strings.TrimPrefix(object.Demangle("_ZTS"+name), "typeinfo name for ")
}

// isStandardException reports whether a type comes from std::exception by single inheritance.
func (p *Process) isStandardException(kind uint64) bool {
	const maxBases = 32
	for range maxBases {
		if p.typeName(kind) == "std::exception" {
			return true
		}
		if !strings.Contains(p.image.symbolAt(p.Mem.Load(kind, wordSize)), "__si_class_type_info") {
			break
		}
		kind = p.Mem.Load(kind+2*wordSize, wordSize)
	}
	return false
}
