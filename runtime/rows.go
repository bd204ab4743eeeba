package runtime

import (
	"math/bits"
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Rows returns, by owned vertex, its row in the result: how many vertices have a
// smaller id. Unlike Ordinals, rows have no gaps. The first call is collective,
// and belongs in Prepare.
func (t *Thread) Rows() []uint32 {
	type rows []uint32
	return Keep(t, func() rows {
		bound := uint64(0)
		for _, ordinal := range t.Ordinals() {
			bound = max(bound, uint64(ordinal)+1)
		}
		if bound = t.team.Max(bound); bound == uint64(t.Vertices()) {
			return t.Ordinals()
		}
		return t.closeGaps(uint32(bound/uint64(t.team.Size) + 1))
	})
}

// closeGaps has each thread rank a range of so many ordinals.
func (t *Thread) closeGaps(each uint32) []uint32 {
	asked, answers := make([][]uint32, t.team.Size), make([][]uint32, t.team.Size)
	for _, ordinal := range t.Ordinals() {
		asked[ordinal/each] = append(asked[ordinal/each], ordinal%each)
	}
	present, count := make([]uint64, each/64+1), uint32(0)
	team.AllToAll(t.team, asked, func(from int, offsets []uint32) {
		answers[from], count = slices.Clone(offsets), count+uint32(len(offsets))
		for _, offset := range offsets {
			present[offset/64] |= 1 << (offset % 64)
		}
	})
	before := make([]uint32, len(present)+1)
	for _, earlier := range team.AllGather(t.team, []uint32{count})[:t.team.ID] {
		before[0] += earlier[0]
	}
	for w, word := range present {
		before[w+1] = before[w] + uint32(bits.OnesCount64(word))
	}
	for _, offsets := range answers {
		for i, offset := range offsets {
			offsets[i] = before[offset/64] + uint32(bits.OnesCount64(present[offset/64]&(1<<(offset%64)-1)))
		}
	}
	team.AllToAll(t.team, answers, func(from int, rows []uint32) { copy(asked[from], rows) })
	rows := Scratch[uint32](t, t.Owned())
	for i, ordinal := range t.Ordinals() {
		rest := &asked[ordinal/each]
		rows[i], *rest = (*rest)[0], (*rest)[1:]
	}
	return rows
}
