package include

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/reference/c-headers.md, from its list of headers on")

func TestReferenceIsCurrent(t *testing.T) {
	const path, start = "../../docs/reference/c-headers.md", "\n## Headers\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	introduction, _, _ := strings.Cut(string(page), start)
	want := introduction + start + reference()
	if *update {
		err = os.WriteFile(path, []byte(want), 0o644)
	} else if string(page) != want {
		t.Error("docs/reference/c-headers.md is out of date; run go test ./tpfc/include -run Reference -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}

// leading are the headers that readers want most. The rest follow by name.
var leading = []string{"tpf/c_eb0eb.h", "tpf/tpfio.h", "tpf/tpfapi.h", "tpf/c_decb.h", "tpf/tpfglbl.h", "tpf/c_f2glob.h", "cdf.h"}

func reference() string {
	headers := written()
	names := slices.SortedFunc(maps.Keys(headers), func(a, b string) int {
		rank := func(name string) uint { return uint(slices.Index(leading, name)) } // none is last
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
	table, sections := "\n| Header | Other names |\n|---|---|\n", ""
	for _, name := range names {
		var others []string
		for _, other := range otherNames(name) {
			others = append(others, "`<"+other+">`")
		}
		anchor := strings.NewReplacer("/", "", ".", "").Replace(name)
		table += fmt.Sprintf("| [`<%s>`](#%s) | %s |\n", name, anchor, strings.Join(others, ", "))
		sections += fmt.Sprintf("\n## `<%s>`\n", name) + describe(string(headers[name]))
	}
	return table + sections
}

// describe gives each paragraph that starts with a comment, as prose and declarations.
func describe(header string) (text string) {
	for i, paragraph := range strings.Split(header, "\n\n") {
		comment, code, _ := strings.Cut(paragraph, "*/")
		comment, commented := strings.CutPrefix(comment, "/*")
		if !commented {
			continue
		}
		text += "\n" + prose(comment) + "\n"
		if code := declarations(code); i > 0 && code != "" {
			text += "\n```c\n" + code + "\n```\n"
		}
	}
	return text
}

var codeInProse = regexp.MustCompile(`<[\w/$.]+>|[*@]?\b\w*_\w*\b|[*@]\w+`)

func prose(comment string) string {
	text := codeInProse.ReplaceAllString(regexp.MustCompile(`\n +`).ReplaceAllString(strings.TrimSpace(comment), "\n"), "`$0`")
	return strings.ReplaceAll(text, "Assumed:", "**Assumed:**")
}

// plainer undoes the macros that are there only for the compiler.
var plainer = [][2]string{
	{`__extension__ | __TPF_AS\(\w+\)| __attribute__\(\(__\w+__\)\)|(?m)^__TPF_(BEGIN|END)\n?`, ""},
	{`__TPF_UNION`, "union"},
	{`__TPF_STRUCT`, "struct"},
	{`__TPF_EITHER_CASE\(([^,]+), ([^,]+), [^)]+\); *`, "$1 $2; "},
	{`__TPF_WORK_AREA\((\w+), \w+\);`, "unsigned char $1[104];    "},
	{`__TPF_EACH_LEVEL\(\w+\)`, "..."},
	{`__TPF_NAME\((\w+)\)`, "$1"},
	{`(?m) +$`, ""},
}

func declarations(code string) string {
	for _, change := range plainer {
		code = regexp.MustCompile(change[0]).ReplaceAllString(code, change[1])
	}
	return strings.TrimSpace(code)
}
