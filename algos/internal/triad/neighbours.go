package triad

import "github.com/numagraph/numagraph/runtime"

// neighbourhood gives the distinct neighbours of owned vertices, whichever way their edges go.
type neighbourhood struct {
	out, in *runtime.Lists // in is nil for an undirected graph
	merged  []uint32
	edges   []uint8
}

func newNeighbourhood(t *runtime.Thread) *neighbourhood {
	if t.Undirected() {
		return &neighbourhood{out: t.Out()}
	}
	n := &neighbourhood{out: t.Out(), in: t.In()}
	longest := 0
	for v := range t.Owned() {
		longest = max(longest, n.out.Degree(v)+n.in.Degree(v))
	}
	n.merged, n.edges = runtime.Scratch[uint32](t, longest), runtime.Scratch[uint8](t, longest)
	return n
}

func (n *neighbourhood) directed() bool { return n.in != nil }

// of returns the neighbours of an owned vertex, valid until the next call. For a
// directed graph it also says whether one edge joins each to the vertex, or two.
func (n *neighbourhood) of(v int) (neighbours []uint32, edges []uint8) {
	out := n.out.Of(v)
	if !n.directed() {
		return out, nil
	}
	in, k := n.in.Of(v), 0
	for ; len(out) > 0 && len(in) > 0; k++ {
		least := min(out[0], in[0])
		fromOut, fromIn := one(out[0] == least), one(in[0] == least)
		n.merged[k], n.edges[k] = least, uint8(fromOut+fromIn)
		out, in = out[fromOut:], in[fromIn:]
	}
	if len(in) > 0 {
		out = in
	}
	for _, u := range out {
		n.merged[k], n.edges[k] = u, 1
		k++
	}
	return n.merged[:k], n.edges[:k]
}

// one compiles to no branch, which matters where the outcome is a coin toss.
func one(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
