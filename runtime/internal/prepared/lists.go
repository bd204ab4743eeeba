package prepared

import (
	"slices"

	"github.com/numagraph/numagraph/internal/ngr"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

const (
	// One read takes up to readEntries, which stay in the cache, and passes over
	// up to gapEntries of other threads, which cost less than a system call.
	readEntries = 32 << 10
	gapEntries  = 1 << 10
	// Memory is put in place a huge page at a time, just before it is written.
	pageEntries = 2 << 20 / 4
	// spareEntries is how far past the end of lists a vector kernel may read.
	spareEntries = 16
)

// weighing says how weights of type W are read and merged. Without weights W is struct{} and both are nil.
type weighing[W any] struct {
	read  func(f *ngr.File, into []W, lists ngr.Lists, first uint64) error
	merge func(a, b W) W
}

// entries is a run of targets and their weights.
type entries[W any] struct {
	targets []uint32
	weights []W
}

func (e entries[W]) slice(lo, hi uint64) entries[W] {
	return entries[W]{e.targets[lo:hi], e.weights[lo:hi]}
}

func (e entries[W]) resized(n uint64) entries[W] {
	return entries[W]{slices.Grow(e.targets[:0], int(n))[:n], slices.Grow(e.weights[:0], int(n))[:n]}
}

func loadLists[W any](l *loader, s side, w weighing[W]) (*build.Lists, *team.Array[W], fingerprint) {
	t, starts, total := l.t, s.starts.Items, 0
	for _, position := range l.rows {
		total += int(s.degree(position))
	}
	lists := &build.Lists{OffsetMemory: team.AllocShared[uint64](t, len(l.rows)+1), TargetMemory: team.ReserveShared[uint32](t, total+spareEntries)}
	weights := team.ReserveShared[W](t, total+spareEntries)
	f := filler[W]{
		loader: l, merge: w.merge, next: make([]uint32, t.Size, t.Size+32),
		all: entries[W]{lists.TargetMemory.Items, weights.Items}, offsets: lists.OffsetMemory.Items,
	}
	var batch entries[W]
	for row, populated := 0, 0; row < len(l.rows); {
		end := l.batchEnd(starts, row)
		lo, hi := starts[l.rows[row]], starts[l.rows[end-1]+1]
		batch = batch.resized(hi - lo)
		t.Check(ngr.Read(l.file, batch.targets, s.Targets, lo))
		if w.read != nil {
			t.Check(w.read(l.file, batch.weights, s.Lists, lo))
		}
		if need := int(f.offsets[row] + hi - lo); need > populated {
			upTo := min((need+pageEntries-1)/pageEntries*pageEntries, total+spareEntries)
			lists.TargetMemory.Populate(populated, upTo)
			weights.Populate(populated, upTo)
			populated = upTo
		}
		for ; row < end; row++ {
			f.add(row, batch.slice(starts[l.rows[row]]-lo, starts[l.rows[row]+1]-lo))
		}
	}
	lists.Offsets, lists.Targets = f.offsets, f.all.targets[:f.offsets[len(l.rows)]]
	return lists, weights, f.print.total(t)
}

// batchEnd returns the first row that is not read together with the given one.
func (l *loader) batchEnd(starts []uint64, row int) int {
	lo, hi := starts[l.rows[row]], starts[l.rows[row]+1]
	for row++; row < len(l.rows); row++ {
		position := l.rows[row]
		if starts[position]-hi > gapEntries || starts[position+1]-lo > readEntries {
			break
		}
		hi = starts[position+1]
	}
	return row
}

// filler turns the file's lists into a thread's, one after the other.
type filler[W any] struct {
	*loader
	merge   func(a, b W) W
	all     entries[W]
	offsets []uint64
	next    []uint32 // by owner
	print   fingerprint
	spare   entries[W]
}

func (f *filler[W]) add(row int, list entries[W]) {
	at := f.offsets[row]
	if n := len(list.targets); n > 0 {
		if !f.print.translate(list.targets, f.rows[row], f.vertexOf, f.key) {
			f.t.Fail(f.file.BadList(f.rows[row]))
		}
		switch {
		case n*n <= 4*len(f.next)+16:
			insertionSort(list)
		case !slices.IsSorted(list.targets):
			f.spare = f.spare.resized(uint64(n))
			splitByOwner(f.spare, list, f.graph.Layout, f.next)
			list = f.spare
		}
		at += f.write(row, f.all.slice(at, at+uint64(n)), list)
	}
	f.offsets[row+1] = at
}

func insertionSort[W any](list entries[W]) {
	targets, weights := list.targets, list.weights
	for i := 1; i < len(targets); i++ {
		for j := i; j > 0 && targets[j] < targets[j-1]; j-- {
			targets[j], targets[j-1] = targets[j-1], targets[j]
			weights[j], weights[j-1] = weights[j-1], weights[j]
		}
	}
}

// splitByOwner is a stable counting sort by the owner of the target.
func splitByOwner[W any](into, list entries[W], layout *tiling.Layout, next []uint32) {
	clear(next)
	for _, v := range list.targets {
		next[layout.Owner(v)]++
	}
	var sum uint32
	for owner, count := range next {
		next[owner], sum = sum, sum+count
	}
	targets, weights, given := into.targets, into.weights[:len(into.targets)], list.weights[:len(list.targets)]
	for i, v := range list.targets {
		at := &next[layout.Owner(v)]
		targets[*at], weights[*at] = v, given[i]
		*at++
	}
}

// write copies a sorted list, less the entries that the job leaves out, and returns how many are left.
func (f *filler[W]) write(row int, into, list entries[W]) uint64 {
	loop := uint32(ingest.None)
	if f.options.DropSelfLoops {
		loop = f.vertexOf[f.rows[row]]
	}
	targets, weights, given := into.targets, into.weights[:len(into.targets)], list.weights[:len(list.targets)]
	kept, last := 0, int64(-1)
	for i, v := range list.targets {
		if int64(v) <= last || v == loop {
			if int64(v) < last {
				f.t.Fail(f.file.BadList(f.rows[row]))
			}
			if v == loop || !f.keepRepeats {
				if v != loop && f.merge != nil {
					weights[kept-1] = f.merge(weights[kept-1], given[i])
				}
				if f.dropped != nil {
					owner := f.graph.Layout.Owner(v)
					f.dropped[owner] = append(f.dropped[owner], v)
				}
				continue
			}
		}
		targets[kept], weights[kept], last = v, given[i], int64(v)
		kept++
	}
	return uint64(kept)
}
