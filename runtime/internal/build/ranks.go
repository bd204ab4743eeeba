package build

// Rank returns how many vertices the segments before the given one have.
func (s *Segment) Rank(segment int) (rank uint32) {
	for before := range segment {
		lo, hi := s.Layout.Span(before)
		rank += uint32(hi - lo)
	}
	return rank
}

// CloseHoles renumbers the targets in this thread's lists from 0 without holes,
// as files need them. The Layout no longer describes them afterwards.
func (g *Graph) CloseHoles() {
	holes, rank := make([]uint32, g.Layout.Segments()), 0
	for segment := range holes {
		lo, hi := g.Layout.Span(segment)
		holes[segment], rank = uint32(lo-rank), rank+hi-lo
	}
	renumber := func(l *Lists) {
		for i, v := range l.Targets {
			l.Targets[i] = v - holes[g.Layout.Owner(v)]
		}
	}
	if g.Out != nil {
		renumber(g.Out)
	}
	if g.In != nil && g.In != g.Out {
		renumber(g.In)
	}
}
