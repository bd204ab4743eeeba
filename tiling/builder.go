package tiling

import "sort"

const (
	// Entries are counted by bands of columns, and bands joined into blocks. A
	// chunk belongs to the band in which it starts, so a block leaves room for
	// its last chunk to reach into one more band.
	bandColumns = 1 << 12
	blockBands  = StripRows/bandColumns - 1
	// Entries are looked up a batch at a time, and only then stored: a store whose
	// address waits for several look-ups makes the processor replay later loads.
	batchEntries = 512
	// A block that has this many entries for each row is not made wider: its
	// pieces are long enough, and a narrow part of x stays in the L1 cache.
	ampleEntries = 12
)

// A Builder turns one thread's lists into strips, a few rows at a time. It
// works in the memory that will hold the strips, and needs little of its own.
type Builder[T Float] struct {
	lists   *Lists
	columns *Columns
	counts  []int  // entries, by band
	homes   []home // by band
	blocks  []block
	batch   [batchEntries]home
	packer  packer[T]
}

// A block is a range of columns whose entries are sorted to one place.
type block struct {
	column     uint32
	start, end int
}

// A home is a block, and a column: the block's first for a band, and for an
// entry its own, counted from there.
type home struct{ block, column uint32 }

// NewBuilder returns a builder of lists whose targets are all among columns.
func NewBuilder[T Float](lists *Lists, columns *Columns) *Builder[T] {
	bands := columns.starts[len(columns.starts)-1] / bandColumns
	return &Builder[T]{lists: lists, columns: columns, counts: make([]int, bands), homes: make([]home, bands)}
}

// StripEnd returns where the strip that starts at row first should end, given
// that it must end by row limit and should have at most the given entries.
func (b *Builder[T]) StripEnd(first, limit, entries int) int {
	offsets := b.lists.Offsets[first : min(limit, first+StripRows)+1]
	return first + max(1, sort.Search(len(offsets), func(i int) bool {
		return offsets[i]-offsets[0] > uint64(entries)
	})-1)
}

// Build returns the rows from first up to end as one strip for each worker of
// the row group: this worker's, then those of the following workers, in a circle.
// The strips lie in that order at the start of words and weights, which must
// have room for one item per entry. For a matrix of ones, weights is empty.
func (b *Builder[T]) Build(first, end int, words []uint32, weights []T) []Strip[T] {
	b.chooseBlocks(first, end)
	b.scatter(first, end, words, weights)
	starts, blocks := b.columns.starts, b.blocks
	strips := make([]Strip[T], len(starts)-1)
	written, read := 0, 0
	for k := range strips {
		strip := Strip[T]{First: first, Rows: end - first}
		firstWord, firstEntry := written, read
		for ; len(blocks) > 0 && blocks[0].column < starts[k+1]; blocks = blocks[1:] {
			for read < blocks[0].end {
				next := min(blocks[0].end, read+cellEntries)
				cell := b.packer.pack(words[written:], words[read:next], within(weights, read, next))
				cell.Column = blocks[0].column - starts[k]
				strip.Cells = append(strip.Cells, cell)
				written, read = written+int(cell.BundleWords+cell.Pairs), next
			}
		}
		strip.Words, strip.Weights = words[firstWord:written], within(weights, firstEntry, read)
		strips[k] = strip
	}
	return strips
}

// within returns weights[lo:hi], or nothing if there are no weights.
func within[T Float](weights []T, lo, hi int) []T {
	if len(weights) == 0 {
		return nil
	}
	return weights[lo:hi]
}

// chooseBlocks cuts the columns into blocks for the given rows, and leaves each
// block's end at its start. No block spans two copies of x.
func (b *Builder[T]) chooseBlocks(first, end int) {
	counts := b.counts
	clear(counts)
	countBands(counts, b.columns.runs, b.lists.Targets[b.lists.Offsets[first]:b.lists.Offsets[end]])
	b.blocks = b.blocks[:0]
	at := 0
	for k, start := range b.columns.starts[:len(b.columns.starts)-1] {
		stop := b.columns.starts[k+1] / bandColumns
		for band := start / bandColumns; band < stop; {
			if counts[band] == 0 {
				band++
				continue
			}
			next := block{column: band * bandColumns, start: at, end: at}
			for widest := min(stop, band+blockBands); band < widest && at-next.start < ampleEntries*(end-first); band++ {
				b.homes[band] = home{uint32(len(b.blocks)), next.column}
				at += counts[band]
			}
			b.blocks = append(b.blocks, next)
		}
	}
}

func bandOf(runs []Run, v uint32) uint32 { return runs[v/ChunkVertices].At / bandColumns }

// countBands takes entries from four places at once, so that the runs of one band,
// which sorted lists are full of, do not make each count wait for the last.
func countBands(counts []int, runs []Run, targets []uint32) {
	n := len(targets) / 4
	a, b, c, d := targets[:n], targets[n:][:n], targets[2*n:][:n], targets[3*n:][:n]
	for i := range a {
		w, x, y, z := bandOf(runs, a[i]), bandOf(runs, b[i]), bandOf(runs, c[i]), bandOf(runs, d[i])
		counts[w]++
		counts[x]++
		counts[y]++
		counts[z]++
	}
	for _, v := range targets[4*n:] {
		counts[bandOf(runs, v)]++
	}
}

// scatter appends every entry of the rows to its block, as a pair.
func (b *Builder[T]) scatter(first, end int, words []uint32, weights []T) {
	lists, row := b.lists, first
	for lo, last := lists.Offsets[first], lists.Offsets[end]; lo < last; {
		batch := b.batch[:min(batchEntries, last-lo)]
		locate(batch, lists.Targets[lo:], b.columns, b.homes)
		for len(batch) > 0 {
			for lists.Offsets[row+1] == lo {
				row++
			}
			piece, high := batch[:min(uint64(len(batch)), lists.Offsets[row+1]-lo)], uint32(row-first)<<16
			switch {
			case len(weights) == 0:
				store(words, b.blocks, piece, high)
			case lists.Narrow != nil:
				storeWeighted(words, b.blocks, piece, high, weights, lists.Narrow[lo:])
			default:
				storeWeighted(words, b.blocks, piece, high, weights, lists.Wide[lo:])
			}
			batch, lo = batch[len(piece):], lo+uint64(len(piece))
		}
	}
}

// locate and the stores are kept out of line, where their loops get all the registers.
//
//go:noinline
func locate(batch []home, targets []uint32, columns *Columns, homes []home) {
	ranks, runs := columns.ranks, columns.runs
	for i, v := range targets[:len(batch)] {
		h := homes[bandOf(runs, v)]
		batch[i] = home{h.block, position(ranks, v) - h.column}
	}
}

//go:noinline
func store(words []uint32, blocks []block, piece []home, row uint32) {
	for _, h := range piece {
		end := &blocks[h.block].end
		words[*end] = row | h.column
		*end++
	}
}

//go:noinline
func storeWeighted[T, W Float](words []uint32, blocks []block, piece []home, row uint32, weights []T, from []W) {
	for i, h := range piece {
		end := &blocks[h.block].end
		words[*end], weights[*end] = row|h.column, T(from[i])
		*end++
	}
}
