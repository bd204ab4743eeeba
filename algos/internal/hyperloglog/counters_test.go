package hyperloglog

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// singles returns n counters of one random item each, and their numbers.
func singles(c *Counters, n int) (counters []uint64, numbers []uint32) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	counters = make([]uint64, n*c.Words())
	for i := range n {
		c.Put(counters[i*c.Words():], random.Uint64())
		numbers = append(numbers, uint32(i))
	}
	return counters, numbers
}

func TestUnionsEqualTheTwinsAndHaveTheirSize(t *testing.T) {
	for _, registers := range []int{16, 64, 1024} {
		for _, each := range []int{0, 1, 20, 3000} {
			const unions = 3
			c := New(registers)
			from, sources := singles(c, unions*each)
			var places []uint32
			for _, source := range sources {
				places = append(places, source%unions)
			}
			got, want := make([]uint64, unions*c.Words()), make([]uint64, unions*c.Words())
			c.Unite(got, from, places, sources)
			uniteGo(c.Words(), want, from, places, sources)
			if !slices.Equal(got, want) {
				t.Fatalf("%d registers, %d items: the kernels differ", registers, each)
			}
			for union := range slices.Chunk(got, c.Words()) {
				if size := c.Size(union); math.Abs(size-float64(each)) > 4*StandardError(registers)*float64(each) {
					t.Errorf("%d registers estimate %d items as %v", registers, each, size)
				}
			}
		}
	}
}

func BenchmarkUnite(b *testing.B) {
	c := New(64)
	from, sources := singles(c, 2048)
	into := make([]uint64, len(from))
	for b.Loop() {
		c.Unite(into, from, sources, sources)
	}
}
