package ingest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/runtime/internal/build"
)

func TestEndsAreMeasuredAndPacked(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for trial := range 400 {
		n, first := trial%20, r.Uint32N(3)
		ids := make([]uint64, 2*n+1)
		for i := range 2 * n {
			ids[i] = r.Uint64N(1 << 20)
		}
		if n > 0 {
			ids[r.IntN(2*n)] = 1 << r.IntN(64)
		}
		from, to := ids[:n], ids[n:2*n]
		if got, want := largestEnd(from, to), min(slices.Max(ids), math.MaxUint32); got != want {
			t.Fatalf("the largest of %v is given as %d", ids, got)
		}
		got, want := make([]build.Pair, n+1), make([]build.Pair, n+1)
		for i := range n {
			want[i] = build.Pair{From: uint32(from[i] - uint64(first)), To: uint32(to[i] - uint64(first))}
		}
		if packEnds(got[:n], from, to, first); !slices.Equal(got, want) {
			t.Fatalf("%v less %d is packed as %v", ids, first, got)
		}
	}
}
