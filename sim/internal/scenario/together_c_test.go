package scenario

import (
	"fmt"
	"testing"

	"github.com/tpfsim/tpfsim/internal/testenv"
	"github.com/tpfsim/tpfsim/sim/explore"
)

const heldUpdateInC = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 4 }]
program = [{ name = "ADDS", source = ["testdata/held.c"] }]
---
together
A: entrc ADDS
B: entrc ADDS
end
sys: peek #ACCT 0 16 4 => F'20'
`

// BenchmarkExploreC measures the runs a second of a scenario in steps, and of its twin in C.
func BenchmarkExploreC(b *testing.B) {
	testenv.NeedCompiler(b)
	for _, twin := range [][2]string{{"steps", heldUpdate}, {"C", heldUpdateInC}} {
		subject := firstBlock(b, twin[1])
		b.Run(twin[0], func(b *testing.B) {
			b.ReportAllocs()
			if result, err := explore.Search(subject, explore.Options{Runs: b.N, Jobs: 1}); err != nil || result.Failure != nil {
				b.Fatal(result, err)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "runs/s")
		})
	}
}

// BenchmarkFiveSales proves five sales of examples/seats on two flights, with power failures.
func BenchmarkFiveSales(b *testing.B) {
	testenv.NeedCompiler(b)
	source := "include = [\"system.toml\"]\n---\nsys: send INIT\ntogether crash audit\n"
	for i, label := range "ABCDE" {
		source += fmt.Sprintf("%c: send SELL C'%d %d0'\n", label, 7+i%2, i+1)
	}
	f, err := Parse("../../../examples/seats/five.tpf", source+"end\nsys: send BOOK\n", nil)
	for err == nil && b.Loop() {
		var report Report
		if report, err = f.Run(Options{}); report.Failures != nil {
			b.Fatal(report.Failures)
		}
		b.ReportMetric(float64(report.Covered.Orders), "orders")
		b.ReportMetric(float64(report.Covered.Crashes), "IPLs")
	}
	if err != nil {
		b.Fatal(err)
	}
}
