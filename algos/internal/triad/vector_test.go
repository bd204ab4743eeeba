package triad

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/spmv"
)

// randomLists has lists of every length up to longest, so they end at each place in a block.
func randomLists(vertices, longest int, directed bool) *oriented {
	random := rand.New(rand.NewPCG(1, 2))
	g := &oriented{starts: []int{0}}
	for v := range vertices {
		list := random.Perm(vertices)[:v%(longest+1)]
		slices.Sort(list)
		for _, u := range list {
			g.above = append(g.above, uint32(u))
		}
		g.starts = append(g.starts, len(g.above))
	}
	g.above = append(g.above, make([]uint32, slack)...)
	for i := 0; directed && i < len(g.above); i++ {
		g.edges = append(g.edges, uint8(1+random.IntN(2)))
	}
	return g
}

func TestVectorKernelEqualsItsTwin(t *testing.T) {
	if !hasVectorKernel(spmv.Auto) {
		t.Skip("this processor has no vector kernel")
	}
	for _, directed := range []bool{false, true} {
		g, total := randomLists(300, 130, directed), uint64(0)
		var m marks
		for v, lo := range g.starts[:len(g.starts)-1] {
			hi := g.starts[v+1]
			if lo == hi {
				continue
			}
			room := hi - lo + slack
			got, want := make([]uint32, 2*room), make([]uint32, 2*room)
			lowest := m.closeTriangles(g, lo, hi, want[:room], want[room:])
			if closeTrianglesVector(g, lo, hi, got[:room], got[room:]) != lowest || !slices.Equal(got, want) {
				t.Fatalf("the kernels differ at vertex %d, directed %v:\n%v\n%v", v, directed, got, want)
			}
			total += lowest
		}
		if total == 0 {
			t.Error("the lists have nothing in common")
		}
	}
}

func BenchmarkCloseTriangles(b *testing.B) {
	g := randomLists(2000, 40, false)
	kernels := map[string]func(*oriented, int, int, []uint32, []uint32) uint64{"go": new(marks).closeTriangles}
	if hasVectorKernel(spmv.Auto) {
		kernels["vector"] = closeTrianglesVector
	}
	middle, top := make([]uint32, 40+slack), make([]uint32, 40+slack)
	for name, kernel := range kernels {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for v, hi := range g.starts[1:] {
					if lo := g.starts[v]; lo < hi {
						kernel(g, lo, hi, middle, top)
					}
				}
			}
		})
	}
}
