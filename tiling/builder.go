package tiling

import "sort"

const (
	// Entries are counted by bands of columns, and bands joined into blocks.
	bandColumns = 1 << 12
	// A block that has this many entries for each row is not made wider: its
	// pieces are long enough, and a narrow part of x stays in the L1 cache.
	ampleEntries = 12
)

// A Builder turns one thread's lists into strips, a few rows at a time. It
// works in the memory that will hold the strips, and needs little of its own.
type Builder[T Float] struct {
	lists   *Lists
	columns *Columns
	counts  []int    // entries, by band
	blockOf []uint32 // by band
	blocks  []block
	packer  packer[T]
}

// A block is a range of columns whose entries are sorted to one place.
type block struct {
	column     uint32
	start, end int
}

// NewBuilder returns a builder of lists whose targets are all among columns.
func NewBuilder[T Float](lists *Lists, columns *Columns) *Builder[T] {
	bands := columns.starts[len(columns.starts)-1] / bandColumns
	return &Builder[T]{lists: lists, columns: columns, counts: make([]int, bands), blockOf: make([]uint32, bands)}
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
	switch {
	case len(weights) == 0:
		b.scatter(first, end, words)
	case b.lists.Narrow != nil:
		scatterWeighted(b, first, end, words, weights, b.lists.Narrow)
	default:
		scatterWeighted(b, first, end, words, weights, b.lists.Wide)
	}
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
	ranks, counts := b.columns.ranks, b.counts
	clear(counts)
	for _, v := range b.lists.Targets[b.lists.Offsets[first]:b.lists.Offsets[end]] {
		counts[position(ranks, v)/bandColumns]++
	}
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
			for widest := min(stop, band+StripRows/bandColumns); band < widest && at-next.start < ampleEntries*(end-first); band++ {
				b.blockOf[band] = uint32(len(b.blocks))
				at += counts[band]
			}
			b.blocks = append(b.blocks, next)
		}
	}
}

// scatter appends every entry of the rows to its block, as a pair.
func (b *Builder[T]) scatter(first, end int, words []uint32) {
	ranks, blockOf, blocks := b.columns.ranks, b.blockOf, b.blocks
	for row := range end - first {
		for _, v := range b.lists.Of(first + row) {
			column := position(ranks, v)
			block := &blocks[blockOf[column/bandColumns]]
			words[block.end] = uint32(row)<<16 | (column - block.column)
			block.end++
		}
	}
}

// scatterWeighted is scatter for entries whose weights are in from.
func scatterWeighted[T, W Float](b *Builder[T], first, end int, words []uint32, weights []T, from []W) {
	ranks, blockOf, blocks := b.columns.ranks, b.blockOf, b.blocks
	for row := range end - first {
		from := from[b.lists.Offsets[first+row]:]
		for i, v := range b.lists.Of(first + row) {
			column := position(ranks, v)
			block := &blocks[blockOf[column/bandColumns]]
			words[block.end], weights[block.end] = uint32(row)<<16|(column-block.column), T(from[i])
			block.end++
		}
	}
}
