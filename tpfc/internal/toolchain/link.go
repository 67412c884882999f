package toolchain

import (
	"bytes"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tpfsim/tpfsim/internal/codepage"
)

// libraryText is the section into which the link gathers the string literals of
// the C++ library, and its name for the "C" locale. That was compiled for ASCII, so they are recoded afterwards.
const libraryText = ".tpfsim.text"

const linkerScript = `SECTIONS { ` + libraryText + ` : { *libstdc++.a:*(.rodata.str1.* .rodata.*.str1.* .rodata.*_S_c_name*) } } INSERT BEFORE .rodata;`

// replaced are functions of the C++ library that become imports, with "__wrap_"
// before their names: the first reads a format as ASCII, and the second would
// print what a dump says better.
var replaced = []string{
	"_ZN9__gnu_cxx15__snprintf_liteEPcmPKcP13__va_list_tag",
	"_ZN9__gnu_cxx27__verbose_terminate_handlerEv",
}

// link joins the compiled sources and the parts of GCC's own libraries that they
// use. The C library stays out: its functions are the object's imports.
func (b *build) link() (object []byte, messages string, err error) {
	args := []string{
		"-shared", "-nostdlib", "-o", "object.so",
		// An object can carry flags for link-time optimization, which would be obeyed.
		"-fno-lto", "-fno-use-linker-plugin",
		"-Wl,-Bsymbolic,-Bstatic,--gc-sections,--exclude-libs=ALL,--eh-frame-hdr,--build-id=none,-z,norelro",
		"-Wl,-z,noexecstack", // nested functions work without one, so the linker need not warn of them
		"-Wl,--defsym=__dso_handle=_DYNAMIC",
		fmt.Sprintf("-Wl,--defsym=__tpfsim_codepage_%s=0", b.Page),
	}
	if b.Entry != "" {
		args = append(args, fmt.Sprintf("-Wl,--defsym=__tpfsim_entry_%s=0", b.Entry))
	}
	for i := range b.Sources {
		args = append(args, filepath.Base(b.output(i, ".o")))
	}
	if b.Folder != "" {
		origin, err := b.writeOrigin()
		if err != nil {
			return nil, "", err
		}
		args = append(args, origin)
	}
	if b.hasCXX() {
		if err := os.WriteFile(filepath.Join(b.work, "text.ld"), []byte(linkerScript), 0o600); err != nil {
			return nil, "", err
		}
		for _, name := range replaced {
			args = append(args, "-Wl,--wrap="+name)
		}
		args = append(args, "-Wl,-T,text.ld", "-lstdc++")
	}
	messages, err = b.compiler.run(b.work, append(args, "-lgcc_eh", "-lgcc")...)
	if err != nil {
		return nil, "", err
	}
	object, err = os.ReadFile(filepath.Join(b.work, "object.so"))
	if err != nil {
		return nil, "", err
	}
	return object, messages, recode(object, b.Page)
}

// recode puts the C++ library's literals into a code page.
func recode(object []byte, page codepage.Page) error {
	file, err := elf.NewFile(bytes.NewReader(object))
	if err != nil {
		return fmt.Errorf("the linker's output: %w", err)
	}
	section := file.Section(libraryText)
	if section == nil || section.Type != elf.SHT_PROGBITS {
		return nil
	}
	text := object[section.Offset:][:section.Size]
	for i, c := range text {
		text[i], _ = page.EncodeRune(rune(c))
	}
	return nil
}
