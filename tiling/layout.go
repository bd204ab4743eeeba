package tiling

// SegmentAlign divides the start of every segment, so that no two threads own
// bits of the same cache line of a bitmap.
const SegmentAlign = 512

// Layout numbers the vertices so that each thread owns one run of numbers, its
// segment. The numbers between the end of one segment and the start of the next
// are holes: no edge leads there.
type Layout struct {
	starts []uint32
	counts []uint32
	owners []uint16 // one per SegmentAlign numbers
}

// NewLayout lays out segments with the given numbers of vertices.
func NewLayout(counts []uint32) *Layout {
	l := &Layout{counts: counts, starts: make([]uint32, len(counts)+1)}
	for segment, count := range counts {
		for range (int(count) + SegmentAlign - 1) / SegmentAlign {
			l.owners = append(l.owners, uint16(segment))
		}
		l.starts[segment+1] = uint32(len(l.owners) * SegmentAlign)
	}
	return l
}

// Segments returns the number of segments, which is the number of threads.
func (l *Layout) Segments() int { return len(l.counts) }

// Size returns the length of an array indexed by vertex, holes included.
func (l *Layout) Size() int { return len(l.owners) * SegmentAlign }

// Span returns the vertices of a segment: lo up to, but not including, hi.
func (l *Layout) Span(segment int) (lo, hi int) {
	return int(l.starts[segment]), int(l.starts[segment] + l.counts[segment])
}

// Owner returns the segment of vertex v.
func (l *Layout) Owner(v uint32) int { return int(l.owners[v/SegmentAlign]) }
