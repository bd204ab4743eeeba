package ingest

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/build"
)

// largestEndGo returns the largest id in both lists, or math.MaxUint32 if that is less.
func largestEndGo(from, to []uint64) (largest uint64) {
	to = to[:len(from)]
	for i, u := range from {
		// The test is nearly always false, which makes it cheaper than a chain of maxima.
		if v := to[i]; u > largest || v > largest {
			largest = max(u, v)
		}
	}
	return min(largest, math.MaxUint32)
}

// packEndsGo sets each pair to the ends of an edge, less first.
func packEndsGo(pairs []build.Pair, from, to []uint64, first uint32) {
	from, to = from[:len(pairs)], to[:len(pairs)]
	for i := range pairs {
		pairs[i] = build.Pair{From: uint32(from[i]) - first, To: uint32(to[i]) - first}
	}
}
