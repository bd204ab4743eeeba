package triad

import (
	"math"
	"slices"

	"github.com/numagraph/numagraph/runtime"
)

// oriented is the graph with each edge kept at its lower end. All threads share it.
type oriented struct {
	rank   []uint32 // by vertex; hubs have the low ranks
	starts []int    // by vertex: its list is above[starts[v]:starts[v+1]]
	above  []uint32 // ranks, ascending within a list
	edges  []uint8  // beside above in a directed graph: 2 if the two point at each other, else 1
}

func orient(t *runtime.Thread, n *neighbourhood, degrees []uint32) *oriented {
	g := &oriented{rank: rankByDegree(t, degrees), starts: runtime.Shared[int](t, t.Layout().Size()+1)}
	first, size, longest := int(t.First()), 0, 0
	lengths := runtime.Scratch[uint32](t, t.Owned())
	for v := range lengths {
		neighbours, _ := n.of(v)
		own, length := g.rank[first+v], uint32(0)
		for _, u := range neighbours {
			length += one(g.rank[u] < own)
		}
		lengths[v], size, longest = length, size+int(length), max(longest, int(length))
	}
	at, total := placeRun(t, size)
	if g.above = runtime.Shared[uint32](t, total); n.directed() {
		g.edges = runtime.Shared[uint8](t, total)
	}
	keys := make([]uint64, longest+1)
	for v, length := range lengths {
		g.fill(at, g.rank[first+v], n, v, keys)
		g.starts[first+v] = at
		at += int(length)
	}
	// Where no hole follows the segment, the next thread writes the same value here.
	if t.Owned() > 0 {
		g.starts[first+t.Owned()] = at
	}
	t.Barrier()
	return g
}

// fill writes the list of the owned vertex v at above[at:]. keys has room for one more than its length.
func (g *oriented) fill(at int, own uint32, n *neighbourhood, v int, keys []uint64) {
	neighbours, edges := n.of(v)
	length := uint32(0)
	for i, u := range neighbours {
		rank := g.rank[u]
		if keys[length] = uint64(rank) << 8; edges != nil {
			keys[length] |= uint64(edges[i])
		}
		length += one(rank < own)
	}
	slices.Sort(keys[:length])
	for i, key := range keys[:length] {
		if g.above[at+i] = uint32(key >> 8); edges != nil {
			g.edges[at+i] = uint8(key)
		}
	}
}

// Degrees that differ by less than an eighth or so are not worth telling apart,
// so ranking is one counting sort.
const classes = 8*32 + 1

// class falls as the degree rises. It is the exponent and three bits of the mantissa.
func class(degree uint32) int {
	const shift = 20
	return classes - 1 - int((math.Float32bits(float32(degree)+1)-math.Float32bits(1))>>shift)
}

func rankByDegree(t *runtime.Thread, degrees []uint32) []uint32 {
	next := make([]int, classes)
	for _, degree := range degrees {
		next[class(degree)]++
	}
	place(t, next)
	rank := runtime.Shared[uint32](t, t.Layout().Size())
	for v, degree := range degrees {
		c := class(degree)
		rank[int(t.First())+v] = uint32(next[c])
		next[c]++
	}
	t.Barrier()
	return rank
}

// place lays out every thread's runs of the given sizes: all first runs in the
// order of the threads, then all second runs, and so on. It replaces each size
// by the start of its run and returns the length of the whole. It is collective.
func place(t *runtime.Thread, sizes []int) (total int) {
	threads := t.Layout().Segments()
	all := runtime.Shared[int](t, len(sizes)*threads)
	for run, size := range sizes {
		all[run*threads+t.Segment()] = size
	}
	t.Barrier()
	for i, size := range all {
		if i%threads == t.Segment() {
			sizes[i/threads] = total
		}
		total += size
	}
	return total
}

// placeRun is place for one run from each thread.
func placeRun(t *runtime.Thread, size int) (start, total int) {
	runs := []int{size}
	total = place(t, runs)
	return runs[0], total
}
