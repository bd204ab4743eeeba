package algos

import (
	"math"

	"github.com/numagraph/numagraph/algos/internal/check"
	"github.com/numagraph/numagraph/runtime"
)

// SCC gives each vertex the smallest id in its strongly connected component.
//
// A giant component is what a hub both reaches and is reached from, which two
// parallel searches find (Fleischer, Hendrickson and Pınar, 2000). Searches are slow
// on chains of small components, so those are left to Tarjan's algorithm (1972), at
// two levels. Each thread first runs it on the edges among its own vertices. A
// component found there is complete unless paths lead both from it to another
// thread and back. The few that may not be are contracted, and one thread runs the
// algorithm on the graph that they form.
//
// The strong components of an undirected graph are those of [CC], whose union-find is faster where the job allows it.
type SCC struct{}

// Describe implements runtime.Program.
func (*SCC) Describe() runtime.Description {
	return runtime.Description{
		Name: "scc", Usage: "find the strongly connected components",
		Views: runtime.OutLists | runtime.InLists, Traversal: true, Summary: runtime.GroupSizes,
	}
}

// Run implements runtime.Program.
func (*SCC) Run(t *runtime.Thread) error {
	if t.Undirected() && t.Direct() {
		return (&CC{}).Run(t)
	}
	label := runtime.Filled[uint32](t, t.Owned(), runtime.NoVertex)
	runtime.Scope(t, func() { labelGiants(t, label) })
	labelPieces(t, label).joinAcrossThreads()
	runtime.EmitVertices(t, "component", label)
	return nil
}

// Verify runs Kosaraju's algorithm.
func (*SCC) Verify(g *runtime.Graph, r *runtime.Result) error {
	return check.StrongComponents(g, rows(r, 0))
}

// labelGiants labels one hub's component after another, for as long as they are large. It is collective.
func labelGiants(t *runtime.Thread, label []uint32) {
	const leastShare = 16
	pivot := unlabelledHub(t, label)
	if pivot == runtime.NoVertex {
		return
	}
	first, ordinals := t.First(), t.Ordinals()
	forward := runtime.NewFrontier(t, runtime.Forward, runtime.PushOrPull)
	backward := runtime.NewFrontier(t, runtime.Backward, runtime.PushOrPull)
	reached, vertices := runtime.Unfilled[bool](t, t.Owned()), runtime.Unfilled[uint32](t, t.Owned())
	for ; pivot != runtime.NoVertex; pivot = unlabelledHub(t, label) {
		clear(reached)
		shallow := searchShallow(t, forward, pivot, func(level []uint32) {
			for _, v := range level {
				reached[v-first] = true
			}
		})
		if !shallow {
			return
		}
		vertices = vertices[:0]
		for v, found := range reached {
			if !found {
				vertices = append(vertices, first+uint32(v))
			}
		}
		backward.Close(vertices)
		vertices = vertices[:0]
		if !searchShallow(t, backward, pivot, func(level []uint32) { vertices = append(vertices, level...) }) {
			return
		}
		least := uint32(runtime.NoVertex)
		for _, v := range vertices {
			least = min(least, ordinals[v-first])
		}
		least = uint32(-t.Max(-float64(least)))
		for _, v := range vertices {
			label[v-first] = least
		}
		// With much of the graph gone, a second giant is worth a search only if much is left.
		found := t.Count(len(vertices))
		if found < t.Vertices()/leastShare || t.Count(unlabelledEdges(t, label)) < t.Edges()/2 {
			return
		}
		forward.Reset()
		backward.Reset()
	}
}

func unlabelledEdges(t *runtime.Thread, label []uint32) (edges int) {
	for v, degree := range t.OutDegrees() {
		if label[v] == runtime.NoVertex {
			edges += int(degree)
		}
	}
	return edges
}

// unlabelledHub returns the vertex without a label that has the greatest product of
// in-degree and out-degree. It returns NoVertex if even that is as small as in road
// maps and chains, which are too deep to search. It is collective.
func unlabelledHub(t *runtime.Thread, label []uint32) uint32 {
	const leastProduct = 64
	in, most, busiest := t.In(), 0.0, 0.0
	for v, out := range t.OutDegrees() {
		if product := float64(out) * float64(in.Degree(v)); product > most && label[v] == runtime.NoVertex {
			most, busiest = product, float64(t.First())+float64(v)
		}
	}
	greatest := t.Max(most)
	if greatest < leastProduct {
		return runtime.NoVertex
	}
	if most < greatest {
		busiest = math.Inf(-1)
	}
	return uint32(t.Max(busiest))
}

// searchShallow visits the levels from source, and reports whether it got to the
// end. It gives up on a deep graph, where its rounds would cost more than they find.
func searchShallow(t *runtime.Thread, f *runtime.Frontier, source uint32, visit func(level []uint32)) bool {
	const deepest = 256
	gaveUp := 0
	f.Add(source)
	for depth, level := range f.Levels() {
		if depth > deepest {
			gaveUp = 1
			break
		}
		visit(level)
	}
	return t.Count(gaveUp) == 0
}
