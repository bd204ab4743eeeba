package algos

import (
	"sync/atomic"

	"github.com/numagraph/numagraph/runtime"
)

// afforest returns, by owned vertex, the least ordinal of its component.
//
// It follows Afforest (Sutton, Ben-Nun and Barak, 2018): a few edges of each
// vertex are enough to grow most of the largest component, and its vertices can
// then skip their lists, as any edge that leaves it is seen from the other end.
func afforest(t *runtime.Thread) []uint32 {
	f := forest(runtime.Shared[uint32](t, t.Layout().Size()))
	rest := runtime.Unfilled[uint32](t, t.Connected())
	roots := f.plant(t, rest)
	endUnions(t, t.Connected())
	giant, large := uint32(0), false
	if t.Edges() > meshDegree*t.Vertices() {
		for _, v := range roots {
			f.uniteWith(t, v, 2, 0)
		}
		endUnions(t, len(roots))
		giant, large = f.commonest(t)
	}
	if !large {
		f.uniteAll(t)
		endUnions(t, t.Connected())
		giant, _ = f.commonest(t)
	}
	rest, least := f.outside(t, giant, rest, large)
	endUnions(t, t.Connected())
	return f.label(t, giant, least, rest)
}

// With so few edges per vertex, a sample of them is nearly all.
const meshDegree = 4

func endUnions(t *runtime.Thread, active int) { t.EndDirectRound(t.Count(active)) }

// neighbours holds a vertex for each of the connected owned ones.
type neighbours []uint32

// firstNeighbours returns the first entries of the lists, side by side.
func firstNeighbours(t *runtime.Thread) neighbours {
	return runtime.Keep(t, func() neighbours {
		firsts := runtime.Filled[uint32](t, t.Connected(), runtime.NoVertex)
		for _, lists := range []*runtime.Lists{t.Out(), t.In()} {
			for i := range firsts {
				if list := lists.Of(i); len(list) > 0 {
					firsts[i] = min(firsts[i], list[0])
				}
			}
		}
		return firsts
	})
}

// A forest holds each vertex's parent, which is a lesser vertex or, for a root, itself.
type forest []uint32

// plant hangs each owned vertex under its first neighbour, and lists in roots those
// for which that is no lesser vertex. No other thread reads these entries yet.
func (f forest) plant(t *runtime.Thread, roots []uint32) []uint32 {
	first, n := t.First(), 0
	for i, u := range firstNeighbours(t) {
		v := first + uint32(i)
		f[v] = min(u, v)
		if grandparent := f[max(first, f[v])]; u >= first {
			f[v] = grandparent
		}
		roots[n] = v
		if u >= v {
			n++
		}
	}
	return roots[:n]
}

func (f forest) parent(v uint32) uint32 { return atomic.LoadUint32(&f[v]) }

// root halves the path that it walks. Any ancestor is a right parent, so a race does no harm.
func (f forest) root(v uint32) uint32 {
	for {
		parent := f.parent(v)
		grandparent := f.parent(parent)
		if parent == grandparent {
			return parent
		}
		atomic.StoreUint32(&f[v], grandparent)
		v = grandparent
	}
}

func (f forest) unite(u, v uint32) {
	for u, v = f.root(u), f.root(v); u != v; u, v = f.root(u), f.root(v) {
		if atomic.CompareAndSwapUint32(&f[max(u, v)], max(u, v), min(u, v)) {
			return
		}
	}
}

// uniteWith unites the owned vertex v with at most so many neighbours in each
// direction, but with no more once it has joined the vertex goal.
func (f forest) uniteWith(t *runtime.Thread, v uint32, most int, goal uint32) {
	for _, lists := range [...]*runtime.Lists{t.Out(), t.In()} {
		list := lists.Of(int(v - t.First()))
		for j := range min(most, len(list)) {
			if f.root(v) == f.root(goal) {
				return
			}
			f.unite(list[j], v)
		}
		if t.Undirected() {
			return
		}
	}
}

// uniteAll takes every edge once, from its greater end.
func (f forest) uniteAll(t *runtime.Thread) {
	first, firsts := t.First(), firstNeighbours(t)
	for _, lists := range [...]*runtime.Lists{t.Out(), t.In()} {
		for i, planted := range firsts {
			v := first + uint32(i)
			for _, u := range lists.Of(i) {
				if u >= v {
					break
				}
				if u != planted {
					f.unite(u, v)
				}
			}
		}
		if t.Undirected() {
			return
		}
	}
}

// commonest returns the root of the most vertices in any thread's sample, and whether they
// are a large part of it. It is collective, and no thread may be uniting.
func (f forest) commonest(t *runtime.Thread) (root uint32, large bool) {
	const size = 32
	var sample [size]uint32
	best := 0.0 // a count, and below it a root
	for i := range min(size, t.Connected()) {
		sample[i] = f.root(t.First() + uint32(i*t.Connected()/min(size, t.Connected())))
		best = max(best, float64(countOf(sample[:i+1], sample[i]))*(1<<32)+float64(sample[i]))
	}
	winner := uint64(t.Max(best))
	return uint32(winner), winner>>32 > size/3
}

// outside lists the owned vertices that are not in the tree of giant, and returns the
// least ordinal of those that are. With join they first try all their edges to get in.
func (f forest) outside(t *runtime.Thread, giant uint32, list []uint32, join bool) (rest []uint32, least uint32) {
	first, rest, least := t.First(), list[:0], uint32(runtime.NoVertex)
	for i, ordinal := range t.Ordinals()[:t.Connected()] {
		// Three steps take nearly every vertex to its root, and need no branch.
		if v := first + uint32(i); f.parent(f.parent(f.parent(v))) != giant && f.root(f.parent(v)) != giant {
			if join {
				f.uniteWith(t, v, t.Edges(), giant)
			}
			if giant = f.root(giant); f.root(v) != giant {
				rest = append(rest, v)
				continue
			}
		}
		least = min(least, ordinal)
	}
	return rest, least
}

// label gathers each component's least ordinal at its root, and hands it back. Of
// the giant's owned vertices, which are those not in rest, the least is known.
func (f forest) label(t *runtime.Thread, giant, least uint32, rest []uint32) []uint32 {
	// Inverted, the array's zeros are no ordinal, and the least becomes the greatest.
	atRoot, first, ordinals := runtime.Shared[uint32](t, len(f)), t.First(), t.Ordinals()
	offer := func(v, ordinal uint32) {
		at := &atRoot[f.root(v)]
		for old := atomic.LoadUint32(at); ^ordinal > old && !atomic.CompareAndSwapUint32(at, old, ^ordinal); {
			old = atomic.LoadUint32(at)
		}
	}
	offer(giant, least)
	for _, v := range rest {
		offer(v, ordinals[v-first])
	}
	t.Barrier()
	labels := runtime.Filled(t, t.Owned(), ^atRoot[f.root(giant)])
	for _, v := range rest {
		labels[v-first] = ^atRoot[f.root(v)]
	}
	copy(labels[t.Connected():], ordinals[t.Connected():])
	return labels
}
