package prepared

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// guarded returns a sorted list of n targets, with repeats if they are drawn from few, between two guards.
func guarded(random *rand.Rand, n int, from uint32) []uint32 {
	all := make([]uint32, n+2)
	for i := range all {
		all[i] = random.Uint32N(from)
	}
	slices.Sort(all[1 : n+1])
	return all
}

func TestScansFindSumsFallsAndRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for trial := range 6000 {
		n, key := 1+trial%70, random.Uint64()
		list := guarded(random, n, []uint32{1, 60, 2000, math.MaxUint32}[random.IntN(4)])[1 : n+1]
		if i := random.IntN(2 * n); i+1 < n {
			list[i], list[i+1] = list[i+1], list[i]
		}
		want := scan{falls: !slices.IsSorted(list), repeats: len(slices.Compact(slices.Clone(list))) < n}
		for _, target := range list {
			want.whole, want.high = want.whole+mix(target, key), want.high+mix(target, key)>>32
		}
		if got, twin := scanList(list, key), scanGo(list, key); got != want || twin != want {
			t.Fatalf("%v: got %+v, in Go %+v; want %+v", list, got, twin, want)
		}
	}
}

func TestCompactingDropsRepeatsAndStaysInTheList(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 2))
	for trial := range 3000 {
		n := 1 + trial%70
		all := guarded(random, n, []uint32{1, 10, 60, math.MaxUint32}[random.IntN(4)])
		want := slices.Compact(slices.Clone(all[1 : n+1]))
		for _, routine := range []func([]uint32) int{compact, compactGo} {
			got := slices.Clone(all)
			if kept := routine(got[1 : n+1]); !slices.Equal(got[1:][:kept], want) || got[0] != all[0] || got[n+1] != all[n+1] {
				t.Fatalf("%v became %v, of which %d are kept", all, got, kept)
			}
		}
	}
}
