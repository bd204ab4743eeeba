package damp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The numbers are small multiples of 1/8, so every order of summing is exact.
func TestVectorKernelEqualsItsTwinAndStaysWithinItsSlices(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for n := range 70 {
		y, offset := make([]float64, n), 1+n%5
		for i := range y {
			y[i] = float64(random.IntN(16)) / 4
		}
		var start [3][]float32
		for k := range start {
			for range n + 2*offset {
				start[k] = append(start[k], float32(random.IntN(4))/2)
			}
		}
		run := func(portable bool) (rank, x []float32, sums Sums) {
			rank, x = slices.Clone(start[1]), slices.Clone(start[2])
			sums = Apply(Step{0.5, 0.25, portable}, y, start[0][offset:], rank[offset:], x[offset:])
			return rank, x, sums
		}
		rank, x, sums := run(false)
		wantRank, wantX, wantSums := run(true)
		if !slices.Equal(rank, wantRank) || !slices.Equal(x, wantX) || sums != wantSums {
			t.Fatalf("%d vertices:\n got %v %v %v\nwant %v %v %v", n, rank, x, sums, wantRank, wantX, wantSums)
		}
	}
}
