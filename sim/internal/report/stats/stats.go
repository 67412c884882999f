// Package stats computes confidence intervals by Student's t.
package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Estimate returns the mean of some samples, and its [Margin].
func Estimate(samples []float64) (mean, margin float64) {
	n := float64(len(samples))
	for _, x := range samples {
		mean += x - samples[0] // so that equal samples have exactly their mean
	}
	mean = samples[0] + mean/n
	squares := 0.0
	for _, x := range samples {
		squares += (x - mean) * (x - mean)
	}
	return mean, Margin(math.Sqrt(squares/(n-1)), len(samples))
}

// Margin returns half the width of the 95% confidence interval of a mean of n samples
// that have a standard deviation. It is 0 for one sample.
func Margin(deviation float64, n int) float64 {
	if n < 2 {
		return 0
	}
	// Student's t by the incomplete beta function, since package distuv would bring in all of gonum's linear algebra.
	const confidence = 0.95
	freedom := float64(n - 1)
	x := mathext.InvRegIncBeta(0.5, freedom/2, confidence)
	return math.Sqrt(freedom*x/(1-x)) * deviation / math.Sqrt(float64(n))
}
