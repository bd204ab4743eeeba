package output

import (
	"iter"

	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// groupSizes yields values of the first column and how many vertices have them.
// Each value comes on one thread.
func groupSizes(t *team.Thread, v Values) iter.Seq2[uint64, uint64] {
	type group struct{ cell, size uint64 }
	first := v.Columns[0]
	// Ordinals are counted in an array at their homes, other values in a map.
	isOrdinal := func(cell uint64) bool { return first.Kind == resultfile.Vertex && cell != resultfile.None }
	lo, hi := v.Labels.Span(t.ID)
	byOrdinal, others := team.Alloc[uint32](t, hi-lo), map[uint64]uint64{}
	send := func(out [][]group, g group) {
		if g.size == 0 {
			return
		}
		to := int(g.cell * 0x9e3779b97f4a7c15 >> 32 % uint64(t.Size))
		if isOrdinal(g.cell) {
			to = v.Labels.Home(uint32(g.cell))
		}
		out[to] = append(out[to], g)
	}
	// Large groups are summed here first; the items after the vertices flush those sums.
	var recent [1 << 10]group
	team.InWaves(t, len(v.Ordinals)+len(recent), func(out [][]group, i int) {
		if i >= len(v.Ordinals) {
			send(out, recent[i-len(v.Ordinals)])
			return
		}
		cell := first.Cell(i)
		g := &recent[cell%uint64(len(recent))]
		if g.cell != cell {
			send(out, *g)
			*g = group{cell: cell}
		}
		g.size++
	}, func(groups []group) {
		for _, g := range groups {
			if isOrdinal(g.cell) {
				byOrdinal.Items[int(g.cell)-lo] += uint32(g.size)
			} else {
				others[g.cell] += g.size
			}
		}
	})
	return func(yield func(cell, size uint64) bool) {
		defer byOrdinal.Free()
		for i, size := range byOrdinal.Items {
			if size > 0 && !yield(uint64(lo+i), uint64(size)) {
				return
			}
		}
		for cell, size := range others {
			if !yield(cell, size) {
				return
			}
		}
	}
}
