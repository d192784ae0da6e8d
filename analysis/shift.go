package analysis

import (
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// shiftCuts are the quantiles of the pooled values at which Shift splits them.
var shiftCuts = [...]float64{0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99}

// Shift tests whether two samples come from one distribution. At about ten
// pooled quantiles it compares the shares below by Fisher's exact test, and so
// too the shares that are missing (NaN); the least p-value is multiplied by the
// number of tests. The result is valid for any distribution, with any ties and
// sample sizes, however far in the tail. It sorts the samples.
func Shift(a, b []float64) (p float64) {
	slices.Sort(a) // NaN comes first.
	slices.Sort(b)
	totalA, totalB := len(a), len(b)
	a, b = a[missing(a):], b[missing(b):]
	least, tests := 1.0, 0
	if len(a)+len(b) < totalA+totalB {
		least, tests = Fisher(len(a), totalA, len(b), totalB), 1
	}
	// i and j count the values of each sample that are below the cut.
	i, j, n := 0, 0, len(a)+len(b)
	ranks := append(make([]int, 0, len(shiftCuts)+2), len(a), len(b)) // where samples that do not overlap part
	for _, q := range shiftCuts {
		ranks = append(ranks, int(math.Ceil(q*float64(n))))
	}
	slices.Sort(ranks)
	ranks = slices.Compact(ranks)
	for cut := 0; i+j < n && cut < len(ranks); {
		before := [2]int{i, j}
		x := math.Inf(1)
		if i < len(a) {
			x = a[i]
		}
		if j < len(b) {
			x = min(x, b[j])
		}
		for ; i < len(a) && a[i] == x; i++ {
		}
		for ; j < len(b) && b[j] == x; j++ {
		}
		// Where a run of ties spans several quantiles, test both of its ends.
		spanned := 0
		for ; cut < len(ranks) && i+j >= ranks[cut]; cut++ {
			spanned++
		}
		if (spanned > 1 || spanned == 1 && i+j == n) && before[0]+before[1] > 0 {
			least, tests = min(least, Fisher(before[0], len(a), before[1], len(b))), tests+1
		}
		if spanned > 0 && i+j < n {
			least, tests = min(least, Fisher(i, len(a), j, len(b))), tests+1
		}
	}
	return min(1, least*float64(max(tests, 1)))
}

// missing counts the NaNs at the start of sorted values.
func missing(sorted []float64) int {
	n := 0
	for n < len(sorted) && math.IsNaN(sorted[n]) {
		n++
	}
	return n
}

// Fisher returns the p-value of Fisher's exact test that a of m and b of n are
// the same proportion: twice the smaller tail.
func Fisher(a, m, b, n int) float64 {
	if m == 0 || n == 0 {
		return 1
	}
	if float64(a)*float64(n) > float64(b)*float64(m) {
		a, m, b, n = b, n, a, m
	}
	// Sum the hypergeometric probabilities from a down, as ratios to the first.
	sum := 1.0
	for term, x, y := 1.0, a, b; x > 0 && y < n && term > 1e-17*sum; x, y = x-1, y+1 {
		term = float64(term*float64(x)) * float64(n-y) / float64(float64(m-x+1)*float64(y+1))
		sum += term
	}
	return min(1, 2*sum*fmath.Exp(logChoose(m, a)+logChoose(n, b)-logChoose(m+n, a+b)))
}

func logChoose(n, k int) float64 {
	return lgamma(float64(n+1)) - lgamma(float64(k+1)) - lgamma(float64(n-k+1))
}
