package lookup

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestReplaceKeepsIndicesBeyondTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 1, 100} {
		table := make([]uint32, size)
		for i := range table {
			table[i] = uint32(1000 + i)
		}
		for n := range 600 {
			indices, want := make([]uint32, n), make([]uint32, n)
			for i := range indices {
				indices[i] = random.Uint32N(uint32(size)+3) - 1 // sometimes math.MaxUint32
				want[i] = indices[i]
				if indices[i] != math.MaxUint32 && int(indices[i]) < size {
					want[i] += 1000
				}
			}
			if Replace(indices, table); !slices.Equal(indices, want) {
				t.Fatalf("%d indices into a table of %d: got %v, want %v", n, size, indices, want)
			}
		}
	}
}
