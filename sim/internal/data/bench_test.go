package data_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/data"
	"github.com/tpfsim/tpfsim/sim/internal/data/export"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

// large writes an export of n records: a quarter each fixed, pool, LRECs and VSAM.
func large(b *testing.B, n int) system.DataFile {
	path := filepath.Join(b.TempDir(), "large.jsonl")
	file, err := os.Create(path)
	must(b, err)
	out := bufio.NewWriter(file)
	lines := func(count int, format string) {
		for i := range count {
			fmt.Fprintf(out, format+"\n", i)
		}
	}
	const filler, lrec = `+40 C'SIXTY BYTES OF TEXT, SUCH AS A NAME AND AN ADDRESS WOULD BE.'`, "\n" + `{"lrec":"80","data":"+3 C'%[1]d' +40 C'FORTY BYTES OF TEXT, SUCH AS A NAME HAS.'"}`
	fmt.Fprintf(out, `{"tpfsim_export":1}
{"declare":{"fixed":[{"type":"#A","id":"AA","size":381,"ordinals":%[1]d},{"type":"#S","id":"SS","size":381,"ordinals":%[1]d}],"pools":{"SST":%[1]d}}}
{"declare":{"dbdef":[{"name":"SR01SR","id":"SS","type":"#S"}],"dsect":[{"id":"AA","fields":{"balance":"16 F"}}]}}
{"define":{"kind":"KSDS","name":"T.K","data":"T.D","index":"T.I","key_len":8,"average_len":100,"max_len":100,"space":{"primary":150,"secondary":150}}}
`, n)
	lines(n/4, `{"fixed":"#A","ordinal":%[1]d,"fields":{"balance":%[1]d},"data":"`+filler+`"}`)
	lines(n/4, `{"pool":"SST","ordinal":%d,"id":"PP","data":"`+filler+`"}`)
	lines(n/20, `{"subfile":"SR01SR","fixed":"#S","ordinal":%[1]d}`+strings.Repeat(lrec, 5))
	lines(n/4, `{"vsam":"T.K","size":100,"data":"C'%08d' `+filler+`"}`)
	fmt.Fprintln(out, `{"end":true}`)
	must(b, errors.Join(out.Flush(), file.Close()))
	return system.DataFile{File: system.Path(path)}
}

func importInto(b *testing.B, file system.DataFile) *system.System {
	sys, _, err := system.Import(system.Config{}, system.Options{Dir: b.TempDir()}, file, data.Exact, nil)
	must(b, err)
	return sys
}

// The time for each record should stay about the same as a stored system grows.
func BenchmarkScale(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		file := large(b, n)
		one, other := importInto(b, file), importInto(b, file)
		measure := func(name string, work func(*testing.B)) {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				for b.Loop() {
					work(b)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/record")
			})
		}
		measure("import", func(b *testing.B) { must(b, importInto(b, file).Close()) })
		measure("export", func(b *testing.B) { must(b, export.Write(io.Discard, one.Data(), nil, nil)) })
		measure("diff", func(b *testing.B) {
			if found := differences(b, one, other); found != "" {
				b.Fatal(found)
			}
		})
		must(b, errors.Join(one.Close(), other.Close()))
	}
}
