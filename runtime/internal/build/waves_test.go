package build

import (
	"math/rand/v2"
	"testing"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// A wave gives back its chunk from first up to its end, so all of that must have had its turn.
func TestInterleavedWavesGiveBackOnlyWhatIsRouted(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		var waves []wave
		routed := map[*team.Array[Pair]][]bool{}
		for range r.IntN(4) {
			chunk := Chunk{Pairs: new(team.Array[Pair]), Count: 1 + r.IntN(40)}
			routed[chunk.Pairs] = make([]bool, chunk.Count)
			first := r.IntN(chunk.Count)
			for lo := first; lo < chunk.Count; lo += 3 {
				waves = append(waves, wave{chunk, lo, min(lo+3, chunk.Count), first})
			}
		}
		left := len(waves)
		for _, w := range interleave(append(waves, make([]wave, r.IntN(3))...), 1+r.IntN(5)) {
			if w.Pairs != nil {
				left--
			}
			for edge := w.first; edge < w.hi; edge++ {
				if routed[w.Pairs][edge] != (edge < w.lo) {
					t.Fatalf("the wave from %d gives back from %d on, but of edge %d it is %v that it was routed", w.lo, w.first, edge, edge >= w.lo)
				}
				routed[w.Pairs][edge] = true
			}
		}
		if left != 0 {
			t.Fatalf("%d of %d waves had no turn", left, len(waves))
		}
	}
}
