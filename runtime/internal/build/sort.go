package build

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

const (
	maxDigitBits = 12
	// overread is how far past the end of lists a vector kernel may read.
	overread = 16
)

// sorter turns buckets into lists.
type sorter[W any] struct {
	// merge joins the weights of a repeated edge; if nil, repeats are kept.
	merge func(a, b W) W
	// dropped, if not nil, collects the column of every merged entry by its owner.
	dropped outbox[uint32]
	layout  *tiling.Layout

	offsets []uint64
	targets []uint32
	weights []W
	written int

	front, back []entry[W]
	rowStarts   []int
}

// drain sorts the buckets into lists and frees them.
func (s *sorter[W]) drain(t *team.Thread, b *buckets[W], degrees []uint32) *Lists {
	defer b.memory.Free()
	total, largest := 0, 0
	for _, e := range b.extents {
		total, largest = total+e.entries, max(largest, e.entries)
	}
	front, back := team.Alloc[entry[W]](t, largest), team.Alloc[entry[W]](t, largest)
	defer front.Free()
	defer back.Free()
	l := &Lists{OffsetMemory: team.AllocShared[uint64](t, len(degrees)+1), TargetMemory: team.ReserveShared[uint32](t, total+overread)}
	weights := team.ReserveShared[W](t, total+overread)
	s.offsets, s.targets, s.weights, s.written = l.OffsetMemory.Items, l.TargetMemory.Items, weights.Items, 0

	populated := 0
	for i, e := range b.extents {
		if need := s.written + e.entries; need > populated {
			const step = hugePage / 4
			upTo := min((need+step-1)/step*step, total+overread)
			l.TargetMemory.Populate(populated, upTo)
			weights.Populate(populated, upTo)
			populated = upTo
		}
		first, end := int(b.all[i].firstRow), b.endRow(i, len(degrees))
		s.front, s.back = front.Items[:e.entries], back.Items[:e.entries]
		b.take(i, s.front)
		s.sortColumns(b.columnBits)
		s.sortRows(degrees[first:end])
		s.write(first, degrees[first:end])
	}

	l.Offsets, l.Targets = s.offsets, s.targets[:s.written]
	switch memory := any(weights).(type) {
	case *team.Array[float32]:
		l.NarrowMemory, l.Narrow = memory, memory.Items[:s.written]
	case *team.Array[float64]:
		l.WideMemory, l.Wide = memory, memory.Items[:s.written]
	}
	return l
}

// sortColumns is a radix sort of front, least digit first.
func (s *sorter[W]) sortColumns(columnBits uint) {
	passes := (columnBits + maxDigitBits - 1) / maxDigitBits
	digitBits := (columnBits + passes - 1) / passes
	for pass := range passes {
		sortDigit(s.back, s.front, pass*digitBits, digitBits)
		s.front, s.back = s.back, s.front
	}
}

func sortDigit[W any](to, from []entry[W], shift, digitBits uint) {
	var next [1 << maxDigitBits]uint32
	shift &= 31
	mask := (uint32(1)<<digitBits - 1) % uint32(len(next))
	for i := range from {
		next[from[i].column>>shift&mask%uint32(len(next))]++
	}
	var sum uint32
	for digit, count := range next[:mask+1] {
		next[digit], sum = sum, sum+count
	}
	for _, e := range from {
		at := &next[e.column>>shift&mask%uint32(len(next))]
		to[*at] = e
		*at++
	}
}

// sortRows is the last pass of the sort, whose counts are the degrees.
func (s *sorter[W]) sortRows(degrees []uint32) {
	if len(degrees) == 1 {
		return
	}
	next, sum := s.rowStarts[:0], 0
	for _, degree := range degrees {
		next, sum = append(next, sum), sum+int(degree)
	}
	to := s.back
	for _, e := range s.front {
		at := &next[e.row]
		to[*at] = e
		*at++
	}
	s.front, s.back, s.rowStarts = s.back, s.front, next
}

// write appends the sorted rows to the lists, merging repeats.
func (s *sorter[W]) write(firstRow int, degrees []uint32) {
	targets, weights, at := s.targets, s.weights, s.written
	rest, merging := s.front, s.merge != nil
	for row, degree := range degrees {
		last := ^uint32(0)
		for _, e := range rest[:degree] {
			if e.column == last && merging {
				s.repeat(e, &weights[at-1])
				continue
			}
			last, targets[at], weights[at] = e.column, e.column, e.weight
			at++
		}
		rest = rest[degree:]
		s.offsets[firstRow+row+1] = uint64(at)
	}
	s.written = at
}

func (s *sorter[W]) repeat(e entry[W], weight *W) {
	*weight = s.merge(*weight, e.weight)
	if s.dropped != nil {
		owner := &s.dropped[s.layout.Owner(e.column)]
		*owner = append(*owner, e.column)
	}
}
