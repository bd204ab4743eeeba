package prepared

// A scan is what one pass over a list finds.
type scan struct {
	whole, high    uint64 // the sums of mix(target) and of mix(target)>>32
	falls, repeats bool   // some target is less than the one before it; some is equal to it
}

// Neither loop branches on a repeat: the lists of hubs are full of them, at random.

func scanGo(list []uint32, key uint64) (s scan) {
	var fallen, equal int64 // in the sign
	last := int64(-1)
	for _, position := range list {
		mixed, rise := mix(position, key), int64(position)-last
		s.whole, s.high = s.whole+mixed, s.high+mixed>>32
		fallen, equal, last = fallen|rise, equal|(rise-1)&^rise, int64(position)
	}
	s.falls, s.repeats = fallen < 0, equal < 0
	return s
}

// compactGo is slices.Compact for a list that is not empty. It returns the new length.
func compactGo(list []uint32) (kept int) {
	last := ^list[0]
	for _, target := range list {
		list[kept] = target
		kept += int((uint64(target^last) + 1<<32 - 1) >> 32)
		last = target
	}
	return kept
}
