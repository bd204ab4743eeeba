package frontier

import (
	"cmp"
	"slices"
)

// Lanes is the most sources that a Sweep takes at once: a vertex's values then fill a cache line.
const Lanes = 8

// levels holds the owned vertices of some searches, by rising depth. A vertex has
// one place for each depth at which a search found it.
type levels struct {
	list     []level
	vertices []uint32
	// lanes has, for each place, a bit for each search that belongs there. It is
	// empty for a single search.
	lanes []uint8

	// For several searches: each one's levels and vertices, and a mask by owned vertex.
	found      []level
	foundOrder []uint32
	merged     []uint32
	masks      []uint8
}

// level is the places from lo up to hi.
type level struct{ depth, lane, lo, hi int }

func (l *levels) recordOne(s *Search, source uint32) {
	l.list, l.lanes = l.list[:0], l.lanes[:0]
	s.Run(source, func(depth int, vertices []uint32) {
		l.list = add(s.e, l.list, level{depth: depth, lo: s.lo, hi: s.lo + len(vertices)})
	})
	l.vertices = s.order[:s.end]
}

func (l *levels) recordSeveral(s *Search, sources []uint32) {
	e := s.e
	l.found, l.foundOrder = l.found[:0], l.foundOrder[:0]
	for lane, source := range sources {
		s.Run(source, func(depth int, vertices []uint32) {
			lo := len(l.foundOrder)
			l.found = add(e, l.found, level{depth, lane, lo, lo + len(vertices)})
			l.foundOrder = append(grow(e, l.foundOrder, len(vertices)), vertices...)
		})
	}
	slices.SortFunc(l.found, func(a, b level) int { return cmp.Compare(a.depth, b.depth) })
	if l.masks == nil {
		l.masks = take[uint8](e, Own, int(s.count))
		clear(l.masks)
	}
	l.list = grow(e, l.list[:0], len(l.found))
	l.merged, l.lanes = grow(e, l.merged[:0], len(l.foundOrder)+1), grow(e, l.lanes[:0], len(l.foundOrder))
	for rest := l.found; len(rest) > 0; {
		rest = l.mergeDepth(rest, s.first)
	}
	l.vertices = l.merged
}

// mergeDepth makes one level of the leading ones that have the same depth, and returns the others.
func (l *levels) mergeDepth(found []level, first uint32) []level {
	into := level{depth: found[0].depth, lo: len(l.merged), hi: len(l.merged)}
	merged := l.merged[:cap(l.merged)]
	for ; len(found) > 0 && found[0].depth == into.depth; found = found[1:] {
		for _, v := range l.foundOrder[found[0].lo:found[0].hi] {
			mask := l.masks[v-first]
			merged[into.hi] = v
			into.hi += int((uint(mask) - 1) >> 63) // 1 if the mask was empty
			l.masks[v-first] = mask | 1<<found[0].lane
		}
	}
	l.merged, l.list = merged[:into.hi], append(l.list, into)
	for _, v := range merged[into.lo:into.hi] {
		l.lanes, l.masks[v-first] = append(l.lanes, l.masks[v-first]), 0
	}
	return found
}
