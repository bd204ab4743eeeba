package team

import "github.com/numagraph/numagraph/tiling"

// Shift sends out to the same-numbered thread of worker to, while it fills in
// from that of worker from, with no box at either end. It returns when both are
// done. Each end must know the other's length.
func (t *Thread) Shift(to int, out []byte, from int, in []byte) {
	t.countSend(to, len(out))
	t.lane.Send(to, out)
	t.lane.Receive(from, in)
	t.Wait()
}

// Grid returns the grid in which the workers stand.
func (t *Thread) Grid() tiling.Grid {
	rows := len(t.worker.ColumnGroup)
	return tiling.Grid{RowGroups: rows, ColumnGroups: t.Workers / rows, Threads: t.Threads}
}

// Lends reports whether the receivers of a Box read it where it lies.
func (t *Thread) Lends() bool { return t.worker.Lend }
