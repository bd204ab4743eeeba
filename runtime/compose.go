package runtime

import (
	"math"

	"github.com/numagraph/numagraph/internal/resultfile"
)

// TakeEmitted withdraws the columns that have been emitted and returns their
// values by owned vertex, so that a program can call the Run of another and go on
// from its result. It is then for the outer program to ask for the views of the
// inner one, and to call its Prepare.
//
// A vertex that was not reached has +Inf. A column of vertices gives their
// Ordinals, and -1 for none.
func (t *Thread) TakeEmitted() (columns [][]float64) {
	for _, c := range t.emitted.columns {
		values := Unfilled[float64](t, t.Owned())
		for v := range values {
			values[v] = cellValue(c.Kind, c.Cell(v))
		}
		columns = append(columns, values)
	}
	t.emitted = emitted{}
	return columns
}

func cellValue(kind resultfile.Kind, cell uint64) float64 {
	switch {
	case kind == resultfile.Float32 || kind == resultfile.Float64:
		return math.Float64frombits(cell)
	case kind == resultfile.Signed:
		return float64(int64(cell))
	case kind == resultfile.Hops && cell == resultfile.None:
		return math.Inf(1)
	case kind == resultfile.Vertex && cell == resultfile.None:
		return -1
	}
	return float64(cell)
}
