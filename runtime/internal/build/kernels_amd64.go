package build

import (
	"math"
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/numagraph/numagraph/tiling"
)

// lookAhead is how many items before its use a table's cache line is asked for.
const lookAhead = 96

func tally(counts []uint8, ends []uint32, stride int, wrapped []uint32) []uint32 {
	n := max(len(ends)-lookAhead, 0) / stride * stride
	wrapped = slices.Grow(wrapped, n/stride)
	added := tallyAhead(counts, ends[:n], stride, wrapped[len(wrapped):cap(wrapped)])
	if added < 0 {
		panic("an end of an edge is not below the number of ordinals")
	}
	return tallyGo(counts, ends[n:], stride, wrapped[:len(wrapped)+added])
}

func renumber(to, from, table []uint32) {
	n := max(len(from)-lookAhead, 0)
	renumberAhead(to[:n], from[:n], table)
	renumberGo(to[n:], from[n:], table)
}

// address makes one vector pass over the edges for each thread, while that is less work than one scalar pass.
func address[W any](box *waveBox[entry[W]], layout *tiling.Layout, pairs []Pair, weights []W, h heading) {
	const fewThreads, lanes = 6, 8
	plain, ok := any(box).(*waveBox[entry[struct{}]])
	if !ok || len(box.ends) > fewThreads || !cpu.X86.HasAVX2 {
		addressGo(box, layout, pairs, weights, h)
		return
	}
	whole, end := len(pairs)/lanes*lanes, 0
	// The last pairs are padded with a number that is no vertex.
	var rest [lanes]Pair
	for i := copy(rest[:], pairs[whole:]); i < lanes; i++ {
		rest[i] = Pair{math.MaxUint32, math.MaxUint32}
	}
	_ = plain.room[2*len(pairs)+addressSlack-1]
	for owner := range plain.ends {
		lo, hi := layout.Span(owner)
		for _, part := range [...][]Pair{pairs[:whole], rest[:]} {
			end += selectRows(plain.room[end:], part, uint32(lo), uint32(hi-lo), h)
		}
		plain.ends[owner] = end
	}
}

// selectRows writes the entries that addressGo gives to the owner of the rows from first on,
// in another order, and returns their number. It takes a multiple of eight pairs, and may
// overwrite eight entries more.
func selectRows(to []entry[struct{}], pairs []Pair, first, rows uint32, h heading) (added int) {
	if cpu.X86.HasAVX512F {
		return selectRowsAVX512(to, pairs, first, rows, h.forward, h.backward)
	}
	return selectRowsAVX2(to, pairs, first, rows, h.forward, h.backward)
}

// chosenEntries lists, for each mask of four entries, the 32-bit lanes of those whose bits are set.
var chosenEntries = func() (lanes [16][8]uint32) {
	for mask := range lanes {
		chosen := lanes[mask][:0]
		for i := range uint32(4) {
			if mask>>i&1 == 1 {
				chosen = append(chosen, 2*i, 2*i+1)
			}
		}
	}
	return lanes
}()

func store[W any](s *shelf, entries []entry[W]) {
	if !cpu.X86.HasBMI2 {
		storeGo(s, entries)
		return
	}
	var e entry[W]
	storeAhead(s, unsafe.Pointer(unsafe.SliceData(entries)), len(entries)/batch, int(unsafe.Sizeof(e.weight)))
	storeGo(s, entries[len(entries)/batch*batch:])
}

// tallyAhead equals tallyGo, and returns how many ends it wrote to wrapped,
// or -1 if one is out of range. It reads lookAhead items past ends.
//
//go:noescape
func tallyAhead(counts []uint8, ends []uint32, stride int, wrapped []uint32) (added int)

// renumberAhead equals renumberGo. It reads lookAhead items past from. It checks
// no bounds, which counting the degrees of the same edges has done.
//
//go:noescape
func renumberAhead(to, from, table []uint32)

//go:noescape
func selectRowsAVX512(to []entry[struct{}], pairs []Pair, first, rows uint32, forward, backward bool) (added int)

//go:noescape
func selectRowsAVX2(to []entry[struct{}], pairs []Pair, first, rows uint32, forward, backward bool) (added int)

// storeAhead equals storeGo, for so many batches of entries whose weights have the given size.
//
//go:noescape
func storeAhead(s *shelf, entries unsafe.Pointer, batches, weightBytes int)
