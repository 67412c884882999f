package scenario

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/tpfsim/tpfsim/sim/explore"
)

const heldUpdate = `fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 4 }]
---
together
A: fiwhc D1 #ACCT 0
A: add D1 16 F'10'
A: filuc D1
B: fiwhc D1 #ACCT 0
B: add D1 16 F'10'
B: filuc D1
end
sys: peek #ACCT 0 16 4 => F'20'
`

func firstBlock(t testing.TB, source string) explore.Subject {
	t.Helper()
	f, err := Parse("block.tpf", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	stage, err := f.Stage()
	if err != nil {
		t.Fatal(err)
	}
	return stage.Subject(f.Blocks[0])
}

// BenchmarkExplore measures the runs a second of a scenario with two ECBs, on one
// core and on two.
func BenchmarkExplore(b *testing.B) {
	subject := firstBlock(b, heldUpdate)
	for _, cores := range []int{1, 2} {
		b.Run(fmt.Sprint("cores=", cores), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			b.ReportAllocs()
			if result, err := explore.Search(subject, explore.Options{Runs: b.N}); err != nil || result.Failure != nil {
				b.Fatal(result, err)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "runs/s")
		})
	}
}

// BenchmarkProof measures the orders a second of a search on two I-streams.
func BenchmarkProof(b *testing.B) {
	source := "istreams = 2\n" + accounts + "together\n"
	for i, label := range "ABCD" {
		for record := range 2 {
			source += expand(fmt.Sprintf("%c: fiwhc D1 #%d; add D1 16 F'%d'; filuc D1\n", label, record, i))
		}
	}
	subject, orders := firstBlock(b, source+"end\n"), 0
	for b.Loop() {
		result, err := explore.Exhaust(subject, explore.Options{})
		if err != nil || !result.Complete {
			b.Fatal(result, err)
		}
		orders += result.Orders
	}
	b.ReportMetric(float64(orders)/b.Elapsed().Seconds(), "orders/s")
}
