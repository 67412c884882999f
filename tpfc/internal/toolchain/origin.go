package toolchain

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// An origin is the record, in an object that is to be kept, of the user's files that
// it was built from. Its paths have slashes, and are relative to Folder.
type origin struct {
	Folder  string // that the object was built for
	Sources []string
	Inputs  []input // with hashes by hashText
}

// OriginNote is the name of the ELF note that holds an origin.
const OriginNote = ".note.tpfsim"

const (
	originHeaderLen = 20 // three words, and the name
	originAssembly  = `.section ` + OriginNote + `,"",@note
.balign 4
.long 7, 2f-1f, 1
.string "tpfsim"
.balign 4
1: .incbin "origin.json"
2: .balign 4, 0x20
`
)

// writeOrigin writes a source that puts the origin into the object, and returns its name.
func (b *build) writeOrigin() (string, error) {
	relative := func(path string) string {
		if rel, err := filepath.Rel(b.Folder, path); err == nil { // it fails across drives
			path = rel
		}
		return filepath.ToSlash(path)
	}
	o := origin{Folder: filepath.ToSlash(b.Folder)}
	for _, s := range b.Sources {
		o.Sources = append(o.Sources, relative(s.Path))
	}
	for _, in := range b.inputs {
		if !b.isUsers(in.Path) {
			continue
		}
		if in.wasRead() {
			in.Hash = hashText(in.Path)
			b.noteIfTouched(in.Path)
		}
		o.Inputs = append(o.Inputs, input{relative(in.Path), in.Hash})
	}
	if b.touched != "" {
		return "", fmt.Errorf("%s changed during the build; build again", b.touched)
	}
	data, err := json.Marshal(o)
	if err != nil {
		return "", err
	}
	if err := os.WriteFile(filepath.Join(b.work, "origin.json"), data, 0o600); err != nil {
		return "", err
	}
	return "origin.s", os.WriteFile(filepath.Join(b.work, "origin.s"), []byte(originAssembly), 0o600)
}

// CheckOrigin returns an error if the object at a path is out of date: one of its
// sources is at hand, and a file that went into it has changed. The note is the
// content of the object's [OriginNote], which is empty if it has none.
func CheckOrigin(path string, note []byte) error {
	if len(note) == 0 {
		return nil
	}
	var o origin
	if err := json.Unmarshal(note[min(originHeaderLen, len(note)):], &o); err != nil {
		return fmt.Errorf("%s: the object's list of its sources is damaged: %w", path, err)
	}
	// The object may have moved with its sources, or without them.
	folders := []string{filepath.Dir(path), filepath.FromSlash(o.Folder)}
	home := slices.IndexFunc(folders, func(folder string) bool {
		return slices.ContainsFunc(o.Sources, func(source string) bool { return isFile(resolve(folder, source)) })
	})
	if home < 0 {
		return nil
	}
	for _, in := range o.Inputs {
		file := resolve(folders[home], in.Path)
		if _, err := os.Stat(filepath.Dir(file)); err != nil { // a folder of headers may have stayed behind
			file = resolve(folders[1], in.Path)
		}
		if change := in.changeAt(file); change != "" {
			return fmt.Errorf(`%s is out of date: %s %s since it was built; build it again with "tpfsim cc"`, path, file, change)
		}
	}
	return nil
}

// changeAt says how a file differs from an origin's input, if it does. One that was
// read and is gone is only not at hand.
func (in input) changeAt(file string) string {
	switch there := isFile(file); {
	case there && in.Hash == "":
		return "has appeared"
	case !there && in.Hash == present:
		return "has gone"
	case there && in.wasRead() && hashText(file) != in.Hash:
		return "has changed"
	}
	return ""
}

func resolve(folder, path string) string {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
