package tiling_test

import (
	"math"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/tiling"
	"pgregory.net/rapid"
)

// However the segments are grouped, each ends within a few vertices of its share.
func TestDealGivesEachSegmentItsShare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shares := rapid.SliceOfN(rapid.Float64Range(1, 10), 1, 24).Draw(t, "shares")
		segments, allShares := make([]int, len(shares)), 0.0
		for s, share := range shares {
			segments[s], allShares = s, allShares+share
		}
		groups := slices.Collect(slices.Chunk(segments, rapid.IntRange(1, len(shares)).Draw(t, "group")))
		const heaviest = 50
		var classes []tiling.Class
		var total float64
		for each := uint64(heaviest); each > 0; each -= 5 {
			count := rapid.Uint64Range(0, 2000).Draw(t, "count")
			classes, total = append(classes, tiling.Class{Count: count, Weight: count * each}), total+float64(count*each)
		}

		loads := make([]uint64, len(shares))
		for c, ends := range tiling.Deal(classes, shares, groups) {
			var start uint64
			for s, end := range ends {
				loads[s], start = loads[s]+end-start, end
			}
			if !slices.IsSorted(ends) || start != classes[c].Weight {
				t.Fatalf("the ends %v do not divide class %+v", ends, classes[c])
			}
		}
		for s, load := range loads {
			if want := total * shares[s] / allShares; math.Abs(float64(load)-want) > 2*heaviest {
				t.Fatalf("segment %d got %d, want %.0f", s, load, want)
			}
		}
	})
}

func TestLayoutFindsEveryOwner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOfN(rapid.Uint32Range(0, 1500), 1, 20).Draw(t, "counts")
		layout, end := tiling.NewLayout(counts), 0
		for segment, count := range counts {
			lo, hi := layout.Span(segment)
			if lo < end || lo%tiling.SegmentAlign != 0 || hi-lo != int(count) || hi > layout.Size() {
				t.Fatalf("segment %d of %d vertices spans [%d, %d) after %d", segment, count, lo, hi, end)
			}
			for v := lo; v < hi; v++ {
				if owner := layout.Owner(uint32(v)); owner != segment {
					t.Fatalf("vertex %d of segment %d is owned by %d", v, segment, owner)
				}
			}
			end = hi
		}
	})
}
