package include

import (
	"fmt"
	"hash/fnv"
	"maps"
	"regexp"
	"slices"

	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/keypoint/global"
)

// MinTag is the lowest value of a tag, so that tpf_filkw can tell one from a count.
const MinTag = 1 << 30

// TagValue returns the value in C of a format-1 tag. It follows from the name alone,
// so an object keeps working when the configuration gains or moves a global.
func TagValue(tag string) uint32 {
	hash := fnv.New32a()
	hash.Write([]byte(global.CTag(tag)))
	return MinTag | hash.Sum32()%MinTag
}

var identifier = regexp.MustCompile(`^[a-z_$][a-z0-9_$]*$`)

// globalTags writes c_globz.h. A tag is an enumerator, and not only a macro, so that
// it leaves alone the members of that name in other headers.
func globalTags(globals []keypoint.Global) []byte {
	var tags []string
	for _, g := range globals {
		if g.Format != 2 {
			tags = slices.AppendSeq(append(tags, g.Name), maps.Keys(g.Fields))
		}
	}
	slices.Sort(tags)

	text := []byte("/* The tags of the format-1 globals, generated from the configuration. */\n" +
		"#ifndef __TPF_C_GLOBZ_H\n#define __TPF_C_GLOBZ_H\n\n#include <tpf/tpfsim.h>\n\n")
	names := map[uint32]string{}
	for _, tag := range tags {
		name, value := global.CTag(tag), TagValue(tag)
		switch other, taken := names[value]; {
		case !identifier.MatchString(name): // C cannot spell it
		case !taken:
			names[value] = name
			text = fmt.Appendf(text, "enum { %s = %#x };\n#define %[1]s %[1]s\n", name, value)
		case other != name:
			text = fmt.Appendf(text, "#error the tags %s and %s have the same value in C; rename one\n", other, name)
		}
	}
	return append(text, "\n#endif\n"...)
}
