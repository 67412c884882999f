package toolchain

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// Flags come from files that anyone may have written, and GCC has many that
// run a program or write a file. So only these are passed on. None takes a path.
var allowedFlag = regexp.MustCompile(`^-(` + strings.Join([]string{
	`O[0-3sgz]?`, `g[1-3]?`, `w`, `W`, `W[a-z][a-z0-9+-]*(=[a-z0-9+-]+)?`,
	`std=[a-z0-9+:]+`, `ansi`, `pedantic`, `pedantic-errors`, `trigraphs`,
	`D` + definition, `U` + identifier,
	`m64`, `mzarch`, `m(no-)?backchain`, `march=(z900|z990|z9-109|z9-ec|z10|z196)`, `mtune=[a-zA-Z0-9-]+`,
	`fPIC`, `fpic`, `finput-charset=[A-Za-z0-9-]+`, `fmax-errors=[0-9]+`, `fmessage-length=[0-9]+`,
	`fpack-struct(=[0-9]+)?`, `ftemplate-depth=[0-9]+`, `fvisibility=(default|hidden)`, `ffp-contract=(off|on|fast)`,
	`f(no-)?(` + strings.Join([]string{
		`builtin(-[a-z0-9_]+)?`, `check-new`, `common`, `dollars-in-identifiers`, `exceptions`, `gnu89-inline`,
		`inline`, `inline-functions`, `ms-extensions`, `omit-frame-pointer`, `permissive`, `rtti`,
		`short-enums`, `(un)?signed-bitfields`, `(un)?signed-char`, `strict-aliasing`, `strict-overflow`,
		`threadsafe-statics`, `unroll-loops`, `wrapv`,
	}, "|") + `)`,
}, "|") + `)$`)

const (
	identifier = `[A-Za-z_][A-Za-z0-9_$]*`
	definition = identifier + `(\([A-Za-z0-9_,. ]*\))?(=[^\n\x00]*)?`
)

// CheckFlag returns an error that says why a flag may not be given to the compiler, if it may not.
func CheckFlag(flag string) error {
	switch {
	case allowedFlag.MatchString(flag):
		return nil
	case strings.HasPrefix(flag, "-D"):
		return fmt.Errorf("%q is not NAME or NAME=VALUE", flag[2:])
	case strings.HasPrefix(flag, "-I"):
		return fmt.Errorf("the flag %q is not allowed; give the folder in c.include", flag)
	case strings.HasPrefix(flag, "-fexec-charset"):
		return fmt.Errorf("the flag %q is not allowed; literals follow the system's codepage", flag)
	case strings.HasPrefix(flag, "-march="):
		return fmt.Errorf("the flag %q is not allowed; the processor has the instructions up to z196", flag)
	}
	return fmt.Errorf("the flag %q is not allowed; some that are: -O2, -Wall, -std=c99, -DNAME, -fwrapv", flag)
}

// A language is C or C++.
type language uint8

const (
	langC language = iota + 1
	langCXX
)

// defaultFlags come before the user's, which may overrule them.
func defaultFlags(lang language, version int, page codepage.Page) []string {
	flags := []string{
		"-O2", "-march=z196", "-funsigned-char",
		"-D__tpf__", "-D__tpf", "-D__TPF__", "-D_TPF_SOURCE",
		// Programs lay structures over the ECB's work area, and over blocks.
		"-fno-strict-aliasing", "-fno-aggressive-loop-optimizations", "-Wno-stringop-overflow", "-Wno-array-bounds",
		"-Wno-unknown-pragmas", "-Wno-write-strings",
		// A mistake must be made, to be caught: GCC would drop it, or put a trap in its place.
		"-fno-delete-null-pointer-checks", "-fno-isolate-erroneous-paths-dereference",
		"-fno-builtin-malloc", "-fno-builtin-calloc", "-fno-builtin-realloc", "-fno-builtin-free",
	}
	if version >= 10 {
		flags = append(flags, "-fno-finite-loops", "-fno-allocation-dce")
	}
	if version >= 11 {
		flags = append(flags, "-Wno-stringop-overread")
	}
	if lang == langCXX {
		flags = append(flags, "-std=gnu++17")
	} else {
		flags = append(flags, "-std=gnu11", "-fcommon")
		if version >= 14 {
			flags = append(flags, "-fpermissive") // what GCC 7 warns of stays a warning
		}
	}
	if page != codepage.ASCII {
		flags = append(flags, "-fexec-charset="+strings.ToUpper(page.String()))
	}
	return flags
}

// finalFlags come after the user's, since the loader and the dumps depend on them.
func finalFlags(page codepage.Page) []string {
	flags := []string{
		"-g", "-fPIC", "-fasynchronous-unwind-tables", "-fno-stack-protector", "-U_FORTIFY_SOURCE",
		// Each call keeps its own line, and its caller's frame.
		"-fno-optimize-sibling-calls", "-fno-crossjumping", "-fno-tree-tail-merge", "-fno-ipa-icf",
	}
	if page != codepage.ASCII {
		// GCC reads a format as ASCII.
		flags = append(flags, "-Wno-format", "-Wno-format-security", "-fno-printf-return-value")
	}
	return flags
}

// suits reports whether a flag that was given for all sources applies to a language.
func (l language) suits(flag string) bool {
	switch {
	case strings.HasPrefix(flag, "-std="):
		return strings.Contains(flag, "++") == (l == langCXX)
	case strings.HasSuffix(flag, "rtti"), strings.HasSuffix(flag, "threadsafe-statics"), flag == "-fpermissive":
		return l == langCXX
	}
	return true
}
