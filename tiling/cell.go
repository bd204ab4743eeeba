package tiling

import (
	"math/bits"
	"slices"

	"github.com/numagraph/numagraph/shm"
)

const (
	// cellEntries bounds a cell, so that it is packed within the L2 cache and
	// its entries have 16-bit indices.
	cellEntries = 1 << 16
	// Long rows are cut into pieces of this length, so that they too fill bundles.
	longestPiece = 64
	// lineShift turns a column into its cache line of a float32 vector.
	lineShift = 4
)

// A piece is a run of one row's entries in a packer's input.
type piece struct{ start, length uint16 }

// A packer turns pairs in row order into the bundles and pairs of a [Cell].
type packer[T Float] struct {
	entries []uint32 // a copy of the input, which the output may overwrite
	weights []T
	ends    []uint32
	pieces  []piece
	sorted  []piece
	loose   []uint16 // indices of the entries that are in no piece
	lines   [StripRows>>lineShift + 1]uint32
}

// useScratch gives each of the packer's slices the room that the largest cell needs.
func (p *packer[T]) useScratch(words []uint32) {
	take := func(n int) []byte {
		part := words[:n:n]
		words = words[n:]
		return shm.Bytes(part)
	}
	p.entries, p.ends = shm.View[uint32](take(cellEntries)), shm.View[uint32](take(cellEntries))
	p.pieces, p.sorted = shm.View[piece](take(cellEntries)), shm.View[piece](take(cellEntries/2))
	p.loose, p.weights = shm.View[uint16](take(cellEntries/2)), shm.View[T](take(2*cellEntries))
}

// pack writes the cell that holds entries to words, and their weights, if any,
// back to weights in the cell's order. The cell has no more words than entries,
// and words may overlap entries.
func (p *packer[T]) pack(words, entries []uint32, weights []T) Cell {
	p.entries = append(p.entries[:0], entries...)
	p.weights = append(p.weights[:0], weights...)
	p.cut()
	p.sortPieces()
	var cell Cell
	rest := p.sorted
	for ; len(rest) >= Lanes; rest = rest[Lanes:] {
		length := p.bundle((*[Lanes]piece)(rest), words[cell.BundleWords:], within(weights, int(cell.Bundled), len(entries)))
		cell.BundleWords += 1 + (1+length)*Lanes/2
		cell.Bundled += length * Lanes
	}
	for _, piece := range rest {
		p.loosen(piece, 0)
	}
	cell.Pairs = uint32(len(p.loose))
	p.pairs(words[cell.BundleWords:], within(weights, int(cell.Bundled), len(entries)))
	return cell
}

// cut divides the entries into pieces and loose ones. A piece of two already
// takes less space and time than two pairs. The lengths of rows are random, so
// each row is written both ways, and counted in one, without a branch.
func (p *packer[T]) cut() {
	n := len(p.entries)
	p.ends, p.pieces, p.loose = sized(p.ends, n), sized(p.pieces, n), sized(p.loose, n)
	pieces, loose := p.pieces, p.loose
	start, whole, single := uint32(0), 0, 0
	for _, end := range rowEnds(p.ends, p.entries) {
		for ; end-start > longestPiece; start += longestPiece {
			pieces[whole] = piece{uint16(start), longestPiece}
			whole++
		}
		pieces[whole], loose[single] = piece{uint16(start), uint16(end - start)}, uint16(start)
		alone := int((end - start - 2) >> 31)
		start, whole, single = end, whole+1-alone, single+alone
	}
	p.pieces, p.loose = pieces[:whole], loose[:single]
}

func sized[Item any](items []Item, n int) []Item { return slices.Grow(items[:0], n)[:n] }

// rowEnds returns the index after the last entry of each row, in room as long as entries.
//
//go:noinline
func rowEnds(room, entries []uint32) []uint32 {
	rows, last := 0, entries[0]
	for i, entry := range entries {
		room[rows] = uint32(i)
		rows += int(((entry^last)>>16 + StripRows - 1) >> 16)
		last = entry
	}
	room[rows] = uint32(len(entries))
	return room[:rows+1]
}

// sortPieces orders the pieces by falling length, and by row within a length.
func (p *packer[T]) sortPieces() {
	var next [longestPiece + 2]uint32
	for _, piece := range p.pieces {
		next[longestPiece-piece.length+1]++
	}
	accumulate(next[:])
	p.sorted = append(p.sorted[:0], p.pieces...)
	for _, piece := range p.pieces {
		slot := &next[longestPiece-piece.length]
		p.sorted[*slot] = piece
		*slot++
	}
}

// accumulate replaces each count by the sum of the counts up to it.
func accumulate(counts []uint32) {
	sum := uint32(0)
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}

// bundle writes the pieces side by side, cut to the length of the last and
// shortest, which it returns. Nothing is padded: what is cut off becomes loose,
// and as the pieces are sorted that is a few hundred entries in a whole cell.
func (p *packer[T]) bundle(pieces *[Lanes]piece, words []uint32, weights []T) uint32 {
	length := int(pieces[Lanes-1].length)
	words[0] = uint32(length)
	steps := shm.View[[Lanes]uint16](shm.Bytes(words[1 : 1+(1+length)*Lanes/2]))
	for lane := 0; lane < Lanes; lane += 4 {
		interleave(steps[1:], lane, p.entries, (*[4]piece)(pieces[lane:]))
	}
	for lane, piece := range pieces {
		start := int(piece.start)
		steps[0][lane] = uint16(p.entries[start] >> 16)
		if len(weights) > 0 {
			for step, weight := range p.weights[start : start+length] {
				weights[step*Lanes+lane] = weight
			}
		}
		p.loosen(piece, uint16(length))
	}
	return uint32(length)
}

// interleave writes the columns of four pieces to as many lanes, from the given one on.
func interleave(steps [][Lanes]uint16, lane int, entries []uint32, pieces *[4]piece) {
	n := len(steps)
	a, b, c, d := entries[pieces[0].start:][:n], entries[pieces[1].start:][:n], entries[pieces[2].start:][:n], entries[pieces[3].start:][:n]
	for i := range steps {
		to := (*[4]uint16)(steps[i][lane&(Lanes-4):])
		to[0], to[1], to[2], to[3] = uint16(a[i]), uint16(b[i]), uint16(c[i]), uint16(d[i])
	}
}

// loosen makes all but the first keep entries of a piece loose.
func (p *packer[T]) loosen(piece piece, keep uint16) {
	for i := keep; i < piece.length; i++ {
		p.loose = append(p.loose, piece.start+i)
	}
}

// pairs writes the loose entries by ascending cache line of x, or in coarser
// steps when there are so few that clearing the counters would be the cost.
func (p *packer[T]) pairs(words []uint32, weights []T) {
	shift := max(lineShift, 15-bits.Len(uint(len(p.loose)))) & 31
	entries, next := p.entries, p.lines[:StripRows>>shift+1]
	clear(next)
	for _, i := range p.loose {
		next[entries[i]%StripRows>>shift+1]++
	}
	accumulate(next)
	for _, i := range p.loose {
		slot := &next[entries[i]%StripRows>>shift]
		words[*slot] = entries[i]
		if len(weights) > 0 {
			weights[*slot] = p.weights[i]
		}
		*slot++
	}
}
