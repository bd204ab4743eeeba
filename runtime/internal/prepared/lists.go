package prepared

import (
	"slices"

	"github.com/numagraph/numagraph/internal/ngr"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/team"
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
		loader: l, merge: w.merge, splitter: newSplitter[W](l.graph.Layout),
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
