package algos

import (
	"math"

	"github.com/numagraph/numagraph/runtime"
)

// SSSP gives each vertex its distance: the least weight of a path to it from Source.
//
// The method is delta-stepping (Meyer and Sanders, 2003): vertices wait in buckets
// by distance, and those of the lowest relax their edges until it stays empty.
// With a single bucket it is Bellman-Ford, which allows negative weights.
type SSSP struct {
	Source string
	// Parents adds a column: the vertex before this one on a shortest path.
	Parents bool
	// Method is "delta", which "auto" and "" also mean, or "bellman-ford".
	Method string
	// Delta is the width of a bucket; by default it is chosen from the graph.
	Delta float64
}

const (
	deltaStepping = "delta"
	bellmanFord   = "bellman-ford"
)

// Describe implements runtime.Program.
func (p *SSSP) Describe() runtime.Description {
	d := runtime.Description{
		Name: "sssp", Usage: "find each vertex's distance from a source",
		Views: runtime.OutLists, Weights: runtime.LeastWeight, Traversal: true, Summary: runtime.Reach,
	}
	if p.Method != bellmanFord {
		d.NoNegativeWeights = "use --method bellman-ford"
	}
	if p.Parents || p.Method == bellmanFord {
		d.Views |= runtime.InLists
	}
	return d
}

// Prepare builds the views that no source changes.
func (*SSSP) Prepare(t *runtime.Thread) error {
	runtime.PreparePaths(t)
	return nil
}

// Run implements runtime.Program.
func (p *SSSP) Run(t *runtime.Thread) error {
	source, err := t.Find(p.Source)
	if err != nil {
		return err
	}
	var distance []float64
	var cycle bool
	if p.Method != bellmanFord {
		distance = distances(t, source[0], p.Delta)
	} else if distance, cycle = signedDistances(t, source[0]); cycle {
		return runtime.Inputf("a cycle of negative weight can be reached from vertex %s, so there are no shortest paths", p.Source)
	}
	runtime.Emit(t, "distance", distance)
	if p.Parents {
		runtime.EmitVertices(t, "parent", ssspParents(t, source[0], distance))
	}
	return nil
}

// distances returns the distance by owned vertex. It is collective.
func distances(t *runtime.Thread, source uint32, delta float64) []float64 {
	paths := runtime.NewPaths(t, source, delta)
	for paths.Relax() {
	}
	return paths.Distances()
}

// signedDistances is distances for any weights. It gives up if it meets a negative cycle.
func signedDistances(t *runtime.Thread, source uint32) (distance []float64, cycle bool) {
	paths, cycles := runtime.NewPaths(t, source, math.Inf(1)), cycleFinder{t: t}
	for round := 1; paths.Relax(); round++ {
		// No shortest path has as many edges as there are vertices. That proof is slow
		// to come on a large graph, so look for the cycle itself now and then.
		if round > t.Vertices() || round >= 32 && round&(round-1) == 0 && cycles.negative(paths.Distances()) {
			return nil, true
		}
	}
	distance = paths.Distances()
	return distance, t.Count(countOf(distance, math.Inf(-1))) > 0 // a cycle of huge weights soon runs out of float64
}

func countOf[T comparable](values []T, wanted T) (n int) {
	for _, value := range values {
		if value == wanted {
			n++
		}
	}
	return n
}
