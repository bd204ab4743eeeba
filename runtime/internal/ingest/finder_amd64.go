package ingest

import "golang.org/x/sys/cpu"

var hasFindKernels = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// burst is how many ids go through one step before the next step takes its turn. A prefetch that
// misses the TLB holds up the instructions behind it, so only those in a short loop overlap.
const burst = 64

// find equals findGo.
func (f *finder) find(hashes, handles []uint64, names [][]byte) (missed []int32) {
	if hasFindKernels {
		return f.findAVX512(hashes, handles, names)
	}
	f.hash(hashes, handles, names, 0, len(hashes))
	return f.findHashed(hashes, handles, names)
}

func (f *finder) findAVX512(hashes, handles []uint64, names [][]byte) (missed []int32) {
	n, count := len(hashes), 0
	for at := -3 * burst; at < n; at += burst {
		start := func(ahead int) int { return min(max(at+ahead*burst, 0), n) }
		askForLines(f, hashes[:start(3)], start(2))
		f.hash(hashes, handles, names, start(3), start(4))
		if names == nil {
			count += compareNumbers(f, hashes[:start(2)], handles, start(1), f.missed[count:])
		} else {
			askForTexts(f, hashes[:start(2)], handles, start(1))
			count += compareNames(f.keys[:start(1)], names, start(0), f.missed[count:])
		}
	}
	return f.missed[:count]
}

// The kernels below are the steps of findGo. Each takes the ids from lo to the end of its first
// slice. Between steps f.keys holds addresses, which stay valid under the finders' lock.

// askForLines prefetches each id's line, and leaves its address in f.keys.
//
//go:noescape
func askForLines(f *finder, hashes []uint64, lo int)

// compareNumbers sets the handles of the numbers that are in their lines,
// and returns how many places of others it wrote to missed.
//
//go:noescape
func compareNumbers(f *finder, hashes, handles []uint64, lo int, missed []int32) (added int)

// askForTexts equals findCandidates, but its keys hold the address of the text in place of its offset.
//
//go:noescape
func askForTexts(f *finder, hashes, handles []uint64, lo int)

// compareNames writes the places of the names that differ from their candidates to missed, and returns their number.
//
//go:noescape
func compareNames(keys []uint64, names [][]byte, lo int, missed []int32) (added int)
