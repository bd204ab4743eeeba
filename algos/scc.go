package algos

import (
	"math"

	"github.com/numagraph/numagraph/algos/internal/check"
	"github.com/numagraph/numagraph/runtime"
)

// SCC gives each vertex the smallest id in its strongly connected component.
//
// A giant component is what a busy vertex both reaches and is reached from, which two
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

// labelGiants labels one pivot's component after another, for as long as they are large. It is collective.
func labelGiants(t *runtime.Thread, label []uint32) {
	const leastShare = 16
	// In a road map even the busiest vertex may lie outside the giant, so the first has a few tries.
	tries := 3
	s := newPivotSearch(t)
	for pivot := choosePivot(t, label); pivot != runtime.NoVertex; pivot = choosePivot(t, label) {
		members, finished := s.component(pivot)
		if !finished {
			return
		}
		first, ordinals, least := t.First(), t.Ordinals(), uint32(runtime.NoVertex)
		for _, v := range members {
			least = min(least, ordinals[v-first])
		}
		least = uint32(-t.Max(-float64(least)))
		for _, v := range members {
			label[v-first] = least
		}
		tries--
		if t.Count(len(members)) >= t.Vertices()/leastShare {
			// A second giant is worth a search only if much of the graph is left.
			tries = int(oneIf(t.Count(unlabelledEdges(t, label)) >= t.Edges()/2))
		}
		if tries == 0 {
			return
		}
	}
}

// pivotSearch finds the component of one vertex.
type pivotSearch struct {
	t                 *runtime.Thread
	forward, backward *runtime.Frontier
	reached           []bool // by owned vertex
	vertices          []uint32
}

// newPivotSearch is collective.
func newPivotSearch(t *runtime.Thread) *pivotSearch {
	return &pivotSearch{
		t: t, reached: runtime.Unfilled[bool](t, t.Owned()), vertices: runtime.Unfilled[uint32](t, t.Owned()),
		forward:  runtime.NewFrontier(t, runtime.Forward, runtime.PushOrPull),
		backward: runtime.NewFrontier(t, runtime.Backward, runtime.PushOrPull),
	}
}

// component returns the thread's part of the pivot's component, unless a search gave up. It is collective.
func (s *pivotSearch) component(pivot uint32) (members []uint32, finished bool) {
	first, reached := s.t.First(), s.reached
	clear(reached)
	finished = searchWhileWide(s.t, s.forward, pivot, func(level []uint32) {
		for _, v := range level {
			reached[v-first] = true
		}
	})
	if !finished {
		return nil, false
	}
	missed := uint32(0)
	for v, found := range reached {
		s.vertices[missed] = first + uint32(v)
		missed += oneIf(!found)
	}
	s.backward.Close(s.vertices[:missed])
	members = s.vertices[:0]
	finished = searchWhileWide(s.t, s.backward, pivot, func(level []uint32) { members = append(members, level...) })
	s.forward.Reset()
	s.backward.Reset()
	return members, finished
}

func unlabelledEdges(t *runtime.Thread, label []uint32) (edges int) {
	for v, degree := range t.OutDegrees() {
		edges += int(degree * oneIf(label[v] == runtime.NoVertex))
	}
	return edges
}

// choosePivot returns the vertex without a label that has the greatest product of
// in-degree and out-degree, or NoVertex if none has edges both ways. It is collective.
func choosePivot(t *runtime.Thread, label []uint32) uint32 {
	in, most, busiest := t.In(), 0.0, 0.0
	for v, out := range t.OutDegrees() {
		if product := float64(out) * float64(in.Degree(v)); product > most && label[v] == runtime.NoVertex {
			most, busiest = product, float64(t.First())+float64(v)
		}
	}
	greatest := t.Max(most)
	if greatest == 0 {
		return runtime.NoVertex
	}
	if most < greatest {
		busiest = math.Inf(-1)
	}
	return uint32(t.Max(busiest))
}

// searchWhileWide visits the levels from source, and reports whether it got to the
// end. It gives up on a long chain, whose rounds would cost more than they find.
func searchWhileWide(t *runtime.Thread, f *runtime.Frontier, source uint32, visit func(level []uint32)) bool {
	const freeRounds = 256
	// A round costs a thread about as much as Tarjan's algorithm spends on so many vertices.
	roundCost := 4 + 32/t.Layout().Segments()
	credit, gaveUp := freeRounds*roundCost, 0
	f.Add(source)
	for _, level := range f.Levels() {
		credit += len(level) - roundCost
		if credit < 0 {
			gaveUp = 1
			break
		}
		visit(level)
	}
	return t.Count(gaveUp) == 0
}
