package build

import (
	"unsafe"

	"github.com/numagraph/numagraph/tiling"
)

// The loops that every edge goes through. Each has a twin in kernels_amd64.s, which can
// ask for cache lines ahead of their use, as Go cannot.

// tallyGo adds one to the count of each end, and appends those whose count wraps around to wrapped.
// With a stride of 2 it takes every other end.
func tallyGo(counts []uint8, ends []uint32, stride int, wrapped []uint32) []uint32 {
	for i := 0; i < len(ends); i += stride {
		counts[ends[i]]++
		if counts[ends[i]] == 0 {
			wrapped = append(wrapped, ends[i])
		}
	}
	return wrapped
}

// renumberGo sets to[i] = table[from[i]]. It is a loop of its own so that its cache misses overlap.
func renumberGo(to, from, table []uint32) {
	for i, item := range from {
		to[i] = table[item]
	}
}

// A heading says which entries an edge gives.
type heading struct {
	// forward gives an entry in the row of its source, and backward one in that of its target.
	// With both, a loop still gives only one.
	forward, backward bool
}

func (h heading) givesBackward(p Pair) bool { return h.backward && (p.From != p.To || !h.forward) }

// addressSlack is how many entries past the last may be overwritten in a box.
const addressSlack = 8

// addressGo puts the entries of the edges in the empty box, by the owners of their rows.
func addressGo[W any](box *waveBox[entry[W]], layout *tiling.Layout, pairs []Pair, weights []W, h heading) {
	room, next, weights := box.room, box.next, weights[:len(pairs)]
	for _, p := range pairs {
		if h.forward {
			next[layout.Owner(p.From)]++
		}
		if h.givesBackward(p) {
			next[layout.Owner(p.To)]++
		}
	}
	box.arrange()
	for i, p := range pairs {
		if h.forward {
			at := &next[layout.Owner(p.From)]
			room[*at] = entry[W]{weights[i], p.To, p.From}
			*at++
		}
		if h.givesBackward(p) {
			at := &next[layout.Owner(p.To)]
			room[*at] = entry[W]{weights[i], p.From, p.To}
			*at++
		}
	}
}

// storeGo appends each entry to its bucket. It checks no bounds: the degrees that sized
// the buckets were counted from the same edges.
func storeGo[W any](s *shelf, entries []entry[W]) {
	base := unsafe.Pointer(unsafe.SliceData(s.bytes))
	all, bySlot, columnBits := s.all, s.bySlot, s.columnBits&63
	for _, e := range entries {
		row := e.row - s.firstRow
		to := &all[bySlot[slotOf(row)]]
		if to.next == to.end {
			to.end += s.layerBytes
			to.next = to.end - to.cellBytes
		}
		at := unsafe.Add(base, to.next)
		*(*uint64)(at) = uint64(row-to.firstRow)<<columnBits | uint64(e.column)
		*(*W)(unsafe.Add(at, to.keyBytes)) = e.weight
		to.next += int(to.keyBytes) + int(unsafe.Sizeof(e.weight))
	}
}
