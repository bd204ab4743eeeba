package tiling

// Lists holds the neighbours of one segment's vertices. The list of the
// segment's i-th vertex is Targets[Offsets[i]:Offsets[i+1]], ascending.
type Lists struct {
	Offsets []uint64
	Targets []uint32
	// Weighted lists have a weight for each target: in Narrow where float32
	// holds every weight of the graph exactly, and otherwise in Wide. The other
	// is nil, and lists without weights have neither.
	Narrow []float32
	Wide   []float64
}

// Of returns the list of the segment's i-th vertex.
func (l *Lists) Of(i int) []uint32 { return l.Targets[l.Offsets[i]:l.Offsets[i+1]] }

// Degree returns the length of the list of the segment's i-th vertex.
func (l *Lists) Degree(i int) int { return int(l.Offsets[i+1] - l.Offsets[i]) }

// Weight returns the weight of the edge to Targets[e], which is 1 in lists without weights.
func (l *Lists) Weight(e uint64) float64 {
	switch {
	case l.Narrow != nil:
		return float64(l.Narrow[e])
	case l.Wide != nil:
		return l.Wide[e]
	}
	return 1
}
