package triad

import (
	"slices"

	"github.com/numagraph/numagraph/runtime"
)

// findBorder returns the owned vertices that have a neighbour in another segment,
// unless too many edges leave for a mesh.
func findBorder(t *runtime.Thread) (vertices []int, few bool) {
	lists, first, owned := t.Out(), t.First(), uint32(t.Owned())
	allowed := int(lists.Offsets[owned] / meshCut)
	next := 0 // the first vertex whose list has not been reached
	for e, u := range lists.Targets[:lists.Offsets[owned]] {
		if u-first < owned {
			continue
		}
		if allowed--; allowed < 0 {
			return nil, false
		}
		if uint64(e) >= lists.Offsets[next] {
			skipped, _ := slices.BinarySearch(lists.Offsets[next:owned+1], uint64(e)+1)
			next += skipped
			vertices = append(vertices, next-1)
		}
	}
	return vertices, true
}

// border holds the lists of every thread's border vertices.
type border struct {
	vertices []uint32 // ascending
	ends     []int    // the list of vertices[i] is targets[ends[i]:ends[i+1]]
	targets  []uint32
}

// shareBorder is collective.
func shareBorder(t *runtime.Thread, own []int) border {
	lists, size := t.Out(), 0
	for _, v := range own {
		size += lists.Degree(v)
	}
	start, vertices := layOut(t, len(own))
	at, entries := layOut(t, size)
	b := border{runtime.Shared[uint32](t, vertices), runtime.Shared[int](t, vertices+1), runtime.Shared[uint32](t, entries)}
	for k, v := range own {
		at += copy(b.targets[at:], lists.Of(v))
		b.vertices[start+k], b.ends[start+k+1] = t.First()+uint32(v), at
	}
	t.Barrier()
	return b
}

func (b border) list(vertex uint32) []uint32 {
	i, _ := slices.BinarySearch(b.vertices, vertex)
	return b.targets[b.ends[i]:b.ends[i+1]]
}
