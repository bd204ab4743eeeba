package tiling

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/shm"
)

// An entry's weight is its index in the lists, which tells repeats apart.
type entry struct {
	weight      float64
	row, column uint32
}

// decode reads a strip as its documentation describes it.
func decode(s *Strip[float64]) (entries []entry) {
	words := s.Words
	for _, c := range s.Cells {
		add := func(row, column uint16) {
			entries = append(entries, entry{s.Weights[len(entries)], uint32(s.First) + uint32(row), c.Column + uint32(column)})
		}
		for bundles := words[:c.BundleWords]; len(bundles) > 0; bundles = bundles[1+(1+bundles[0])*Lanes/2:] {
			halves := shm.View[uint16](shm.Bytes(bundles[1:]))
			for i, column := range halves[Lanes:][:bundles[0]*Lanes] {
				add(halves[i%Lanes], column)
			}
		}
		for _, pair := range words[c.BundleWords:][:c.Pairs] {
			add(uint16(pair>>16), uint16(pair))
		}
		words = words[c.BundleWords+c.Pairs:]
	}
	return entries
}

func numbered(layout *Layout, grid Grid, worker int, targets []uint32, interleave bool) *Columns {
	columns := NewColumns(layout, grid, worker)
	columns.Mark(targets)
	for segment := range layout.Segments() {
		columns.Count(segment)
	}
	columns.Place(interleave)
	for segment := range layout.Segments() {
		columns.Index(segment)
	}
	return columns
}

func TestStripsHoldEveryEntryOnceAndNoEmptyColumn(t *testing.T) {
	const workers, size = 4, 50_000
	grid, layout := NewGrid(workers, 1), NewLayout(slices.Repeat([]uint32{size}, workers))
	for seed := range uint64(8) {
		random, worker := rand.New(rand.NewPCG(seed, 3)), int(seed%workers)
		lists := &Lists{Offsets: []uint64{0}}
		for row := range 1 << (3 + 2*seed) {
			for range random.IntN(3 + 200_000/(1+row*row)) {
				first, _ := layout.Span(random.IntN(workers))
				lists.Targets = append(lists.Targets, uint32(first+random.IntN(1+random.IntN(size))))
				lists.Wide = append(lists.Wide, float64(len(lists.Wide)))
			}
			lists.Offsets = append(lists.Offsets, uint64(len(lists.Targets)))
		}
		columns := numbered(layout, grid, worker, lists.Targets, seed%3 == 0)
		builder, rows := NewBuilder[float64](lists, columns), len(lists.Offsets)-1

		var got, want []entry
		for first, end := 0, 0; first < rows; first = end {
			end = builder.StripEnd(first, rows, 150_000)
			n := lists.Offsets[end] - lists.Offsets[first]
			for k, strip := range builder.Build(first, end, Room[float64]{make([]uint32, n), make([]float64, n), make([]uint32, n)}) {
				for _, e := range decode(&strip) {
					if v := lists.Targets[int(e.weight)]; grid.ColumnGroup(layout.Owner(v)) != grid.ColumnGroup(worker+k) {
						t.Fatalf("seed %d: vertex %d is in the strip for the worker %d places on", seed, v, k)
					}
					got = append(got, entry{e.weight, e.row, e.column + columns.starts[k]})
				}
			}
		}
		own := map[uint32]uint32{}
		for row := range rows {
			for _, v := range lists.Of(row) {
				want = append(want, entry{float64(len(want)), uint32(row), position(columns.ranks, v)})
				if grid.ColumnGroup(layout.Owner(v)) == grid.ColumnGroup(worker) {
					own[position(columns.ranks, v)] = v
				}
			}
		}
		slices.SortFunc(got, func(a, b entry) int { return cmp.Compare(a.weight, b.weight) })
		if !slices.Equal(got, want) || len(own) != columns.Width() {
			t.Fatalf("seed %d: %d entries over %d columns, want %d others over %d", seed, len(got), columns.Width(), len(want), len(own))
		}
	}
}

func TestInterleavingKeepsTheHubsOfAllSegmentsTogether(t *testing.T) {
	const segments = 60
	layout := NewLayout(slices.Repeat([]uint32{5000}, segments))
	var all []uint32
	for segment := range segments {
		for v, end := layout.Span(segment); v < end; v++ {
			all = append(all, uint32(v))
		}
	}
	columns := numbered(layout, NewGrid(1, segments), 0, all, true)
	for segment := range segments {
		if hub, _ := layout.Span(segment); position(columns.ranks, uint32(hub)) >= segments*ChunkVertices {
			t.Errorf("the hub of segment %d lies at %d", segment, position(columns.ranks, uint32(hub)))
		}
	}
}

func TestLongRowsTakeLittleOverTwoBytesAnEntry(t *testing.T) {
	lists := &Lists{Offsets: []uint64{0}}
	for row := range 2000 {
		for v := range uint32(20 + row%300) {
			lists.Targets = append(lists.Targets, v)
		}
		lists.Offsets = append(lists.Offsets, uint64(len(lists.Targets)))
	}
	columns := numbered(NewLayout([]uint32{2000}), NewGrid(1, 1), 0, lists.Targets, false)
	strip := NewBuilder[float32](lists, columns).Build(0, 2000, Room[float32]{Words: make([]uint32, len(lists.Targets)), Spare: lists.Targets})[0]
	if each := 4 * float64(len(strip.Words)) / float64(len(lists.Targets)); each > 2.2 {
		t.Errorf("%.2f bytes an entry", each)
	}
}
