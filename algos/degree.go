package algos

import "github.com/numagraph/numagraph/runtime"

// Degree gives each vertex two columns: its number of in-edges and of out-edges.
// In an undirected graph they are equal, and a loop counts once.
type Degree struct{}

// Describe implements runtime.Program.
func (*Degree) Describe() runtime.Description {
	return runtime.Description{Name: "degree", Usage: "count each vertex's in-edges and out-edges", Views: runtime.InLists}
}

// Run implements runtime.Program.
func (*Degree) Run(t *runtime.Thread) error {
	lists, in := t.In(), runtime.Unfilled[uint32](t, t.Owned())
	for v := range in {
		in[v] = uint32(lists.Degree(v))
	}
	t.EndRound(t.Vertices())
	runtime.Emit(t, "in", in)
	runtime.Emit(t, "out", t.OutDegrees())
	return nil
}
