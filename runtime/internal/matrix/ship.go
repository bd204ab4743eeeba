package matrix

import (
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/tiling"
)

// A dock holds the strips that a thread has built for its followers, until they are shipped.
// To ship, leader and follower must wait for each other, so short strips go many at a time.
type dock[T tiling.Float] struct {
	// waiting has one strip for each follower, wave after wave.
	waiting []strip[T]
	// copies holds those whose room has since been used again.
	copies tile[T]
}

// add takes the strips of one wave. If others are built before they are shipped, it must copy them.
func (d *dock[T]) add(strips []tiling.Strip[T], sinks, copied bool) {
	for _, s := range strips {
		if copied {
			s.Words, s.Weights = d.copies.words.keep(s.Words), d.copies.weights.keep(s.Weights)
		}
		d.waiting = append(d.waiting, strip[T]{s, newPartial(s.UsedRows(), sinks)})
	}
}

// shipAll empties the dock, and takes as many strips from the leaders.
func (m *Matrix[T]) shipAll(d *dock[T]) {
	for i, s := range d.waiting {
		m.ship(1+i%len(m.followers), s)
	}
	d.waiting, d.copies.words.used, d.copies.weights.used = d.waiting[:0], 0, 0
}

// shift passes items step places on along the row group.
func shift[T tiling.Float, Item any](m *Matrix[T], step int, out, in []Item) {
	m.team.Shift(m.place.alongRow(step), shm.Bytes(out), m.place.alongRow(-step), shm.Bytes(in))
}

// ship sends a strip to the follower step places on, and takes one from the
// leader as many places back. A strip of no rows stands for none.
func (m *Matrix[T]) ship(step int, out strip[T]) {
	type header struct {
		first, rows, cells, words, weights, count int
		sinks                                     bool
	}
	var heard [1]header
	shift(m, step, []header{{out.First, out.Rows, len(out.Cells), len(out.Words), len(out.Weights), out.count, out.sinks}}, heard[:])
	h, tile := heard[0], &m.tiles[step]
	in := strip[T]{
		tiling.Strip[T]{
			First: h.first, Rows: h.rows, Cells: make([]tiling.Cell, h.cells),
			Words: tile.words.room(h.words), Weights: tile.weights.room(h.weights),
		},
		partial{make([]uint64, (h.rows+63)/64), h.count, h.sinks},
	}
	shift(m, step, out.Cells, in.Cells)
	shift(m, step, out.Words, in.Words)
	shift(m, step, out.Weights, in.Weights)
	shift(m, step, out.used, in.used)
	if out.Rows > 0 {
		m.followers[step-1].partials = append(m.followers[step-1].partials, out.partial)
	}
	if h.cells > 0 {
		tile.add(in)
	}
}
