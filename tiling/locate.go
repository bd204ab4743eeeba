package tiling

// A tally counts a band's entries in parts, so that the runs of one band, which
// sorted lists are full of, do not make each count wait for the last.
type tally [4]int

func (t tally) sum() int { return t[0] + t[1] + t[2] + t[3] }

// locate finds the position of each target, and counts it in its band. The
// positions may overwrite the targets.
func locate(positions []uint32, counts []tally, targets []uint32, ranks []rank) {
	done := locateNative(positions[:len(targets)], counts, targets, ranks)
	locateGo(positions[done:], counts, targets[done:], ranks)
}

func locateGo(positions []uint32, counts []tally, targets []uint32, ranks []rank) {
	for i, v := range targets {
		at := position(ranks, v)
		positions[i] = at
		counts[at/bandColumns][i%len(tally{})]++
	}
}
