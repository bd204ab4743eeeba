package checkpoint

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// ByVertex gives each worker the values of all vertices, from those of the owned ones. It is collective.
func ByVertex(t *team.Thread, layout *tiling.Layout, own []uint32) team.Common[uint32] {
	all := team.PerWorker[uint32](t, layout.Size())
	first, _ := layout.Span(t.ID)
	copy(all.Items[first:], own)
	team.Replicate(t, all.Items, layout.Span)
	return all
}

// ByRow gives each worker a table of value(v) at the row of every vertex v, from
// the rows of the owned ones. It is collective.
func ByRow(t *team.Thread, layout *tiling.Layout, own []uint32, value func(v int) uint32) team.Common[uint32] {
	rows := ByVertex(t, layout, own)
	table := team.PerWorker[uint32](t, int(t.Sum(uint64(len(own)))))
	for segment := t.Index; segment < t.Size; segment += t.Threads {
		for v, hi := layout.Span(segment); v < hi; v++ {
			table.Items[rows.Items[v]] = value(v)
		}
	}
	rows.Free(t)
	return table
}
