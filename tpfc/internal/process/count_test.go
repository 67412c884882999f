package process

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDivideKeepsTheCountAndTheProportions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		count, weights, total := rng.Int64N(100), map[stack]int64{}, int64(0)
		for _, s := range []stack{"a", "b", "c", "d"}[:rng.IntN(5)] {
			weights[s] = 1 + rng.Int64N(9)
			total += weights[s]
		}
		shares, sum := divide(count, weights), int64(0)
		for _, share := range shares {
			sum += share
		}
		for s, weight := range weights {
			if exact := float64(count*weight) / float64(total); math.Abs(float64(shares[s])-exact) > 1.5 {
				t.Fatalf("%d by %v gives %v", count, weights, shares)
			}
		}
		if sum != count {
			t.Fatalf("%d by %v gives %v", count, weights, shares)
		}
	}
}
