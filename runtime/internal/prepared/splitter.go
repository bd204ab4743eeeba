package prepared

import (
	"slices"

	"github.com/numagraph/numagraph/tiling"
)

// roomyEntries bounds the memory with which a split saves counting first.
const roomyEntries = 512 << 10

// splitter sorts lists in which the targets of each owner ascend already.
type splitter[W any] struct {
	layout *tiling.Layout
	next   []int // by owner
	cells  entries[W]
}

func newSplitter[W any](layout *tiling.Layout) splitter[W] {
	// The spare capacity keeps other threads' data off these cache lines.
	return splitter[W]{layout: layout, next: make([]int, layout.Segments(), layout.Segments()+16)}
}

func (s *splitter[W]) sort(into, list entries[W]) {
	n, owners := len(list.targets), len(s.next)
	switch {
	case n*n <= 4*owners+8:
		insertionSort(into, list)
	case slices.IsSorted(list.targets):
		into.fill(0, list)
	case n*owners <= roomyEntries:
		for owner := range s.next {
			s.next[owner] = owner * n
		}
		s.cells = s.cells.resized(uint64(n * owners))
		scatter(s.cells, list, s.layout, s.next)
		at := 0
		for owner, end := range s.next {
			at += into.fill(at, s.cells.slice(uint64(owner*n), uint64(end)))
		}
	default:
		clear(s.next)
		for _, v := range list.targets {
			s.next[s.layout.Owner(v)]++
		}
		at := 0
		for owner, count := range s.next {
			s.next[owner], at = at, at+count
		}
		scatter(into, list, s.layout, s.next)
	}
}

// fill copies from into e at an index, and returns its length.
func (e entries[W]) fill(at int, from entries[W]) int {
	copy(e.weights[at:], from.weights)
	return copy(e.targets[at:], from.targets)
}

func insertionSort[W any](into, list entries[W]) {
	for i, v := range list.targets {
		at := i
		for ; at > 0 && into.targets[at-1] > v; at-- {
			into.targets[at], into.weights[at] = into.targets[at-1], into.weights[at-1]
		}
		into.targets[at], into.weights[at] = v, list.weights[i]
	}
}

func scatter[W any](into, list entries[W], layout *tiling.Layout, next []int) {
	targets, weights, given := into.targets, into.weights[:len(into.targets)], list.weights[:len(list.targets)]
	for i, v := range list.targets {
		owner := layout.Owner(v)
		at := next[owner]
		targets[at], weights[at], next[owner] = v, given[i], at+1
	}
}
