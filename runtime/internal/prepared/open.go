package prepared

import (
	"math"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/internal/ngr"
	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Reader is one thread's hold on a prepared file whose checksums are right.
// Either Graph or Edges may be called, once; that closes the file.
type Reader struct {
	Labels *ingest.Labels

	t       *team.Thread
	file    *ngr.File
	source  *graphfile.Source
	options ingest.Options
	key     uint64 // of the fingerprints

	// An id's rank is its place among the file's ids. It is also its ordinal,
	// unless --vertices adds vertices: then ordinals holds those of this thread's ranks.
	ordinals  []uint64
	positions team.Common[uint32] // by rank
	out, in   side                // the same in an undirected file
}

// side is the lists of one direction.
type side struct {
	ngr.Lists
	starts team.Common[uint64] // by position
}

func (s side) degree(position uint32) uint32 {
	return uint32(s.starts.Items[position+1] - s.starts.Items[position])
}

// Open checks the whole file and reads what it says of the vertices. The source must
// have been through ngr.Describe. Open calls admit before it takes any memory.
func Open(t *team.Thread, source *graphfile.Source, o ingest.Options, admit func(build.Size)) *Reader {
	r := &Reader{t: t, source: source, options: o}
	var err error
	r.file = team.Share(t, func() (f *ngr.File) {
		f, err = ngr.Open(source.Path)
		return f
	})
	t.Agree(err, 0)
	admit(r.size())
	t.Agree(r.file.CheckBlocks(team.Portion(r.file.Layout.Blocks(), t.ID, t.Size)), 0)
	r.key = newKey(t)
	r.readIDs()

	n := int(r.file.Vertices)
	r.positions = team.PerWorker[uint32](t, n)
	lo, hi := team.Portion(n, t.Index, t.Threads)
	t.Agree(r.file.Positions(r.positions.Items[lo:hi], uint64(lo)), 0)
	r.out = r.readStarts(r.file.Layout.Out)
	if r.in = r.out; !r.file.Has(ngr.Undirected) {
		r.in = r.readStarts(r.file.Layout.In)
	}
	return r
}

func (r *Reader) readIDs() {
	t := r.t
	lo, hi := team.Portion(int(r.file.Vertices), t.ID, t.Size)
	words := team.Alloc[uint64](t, hi-lo+ngr.SpareWords)
	ids, err := r.file.IDs(words.Items, uint64(lo), uint64(hi))
	declared := r.source.Options.Vertices
	switch {
	case err != nil || declared == 0:
	case ids.Named:
		err = fault.Inputf("%s: its ids are names, so --vertices %d cannot apply", r.file.Name, declared)
	case hi > lo && ids.Words[hi-lo-1] >= declared:
		err = fault.Inputf("%s: id %d is outside the 0..%d that --vertices %d allows", r.file.Name, ids.Words[hi-lo-1], declared-1, declared)
	}
	t.Agree(err, 0)
	if declared > r.file.Vertices {
		r.Labels, r.ordinals = ingest.Counting(t, 0, uint32(declared)), ids.Words
	} else if first, unbroken := r.firstOfRun(ids); unbroken {
		r.Labels = ingest.Counting(t, first, uint32(r.file.Vertices))
		words.Free()
	} else {
		r.Labels = ingest.Listing(t, ids)
	}
}

// firstOfRun returns the least id, and whether all ids count up from it.
func (r *Reader) firstOfRun(own resultfile.IDs) (first uint64, unbroken bool) {
	first, last := uint64(math.MaxUint64), uint64(0)
	if own.Len() > 0 {
		first, last = own.Words[0], own.Words[own.Len()-1]
	}
	first, last = r.t.Min(first), r.t.Max(last)
	return first, !own.Named && last-first == r.file.Vertices-1
}

func (r *Reader) readStarts(lists ngr.Lists) side {
	s := side{lists, team.PerWorker[uint64](r.t, int(r.file.Vertices)+1)}
	lo, hi := team.Portion(len(s.starts.Items), r.t.Index, r.t.Threads)
	r.t.Agree(r.file.Starts(s.starts.Items[lo:hi], lists, uint64(lo)), 0)
	return s
}

// padded reports whether the job has vertices that the file has not.
func (r *Reader) padded() bool { return uint64(r.Labels.Count()) != r.file.Vertices }

// byPosition returns each worker's table from position to what byRank gives,
// having made sure that no two ids share a position.
func (r *Reader) byPosition(byRank func(rank int) uint32) team.Common[uint32] {
	t := r.t
	table := team.PerWorker[uint32](t, len(r.positions.Items))
	lo, hi := team.Portion(len(table.Items), t.Index, t.Threads)
	for rank := lo; rank < hi; rank++ {
		claim(table.Items, r.positions.Items[rank], byRank(rank)+1)
	}
	t.Meet()
	var err error
	for position := lo; position < hi && err == nil; position++ {
		if table.Items[position]--; table.Items[position] == ingest.None {
			err = r.file.Damaged("no vertex lies at position %d", position)
		}
	}
	t.Agree(err, 0)
	return table
}

// claim fills a slot that only a forged file gives to two threads. Whichever of
// them wins, another slot stays empty and the file is refused, so that race is
// harmless, and an atomic store would make every load wait for each cache miss.
//
//go:norace
//go:noinline
func claim(table []uint32, position, value uint32) { table[position] = value }

func (r *Reader) size() build.Size {
	s := r.source
	size := build.Size{Ordinals: max(r.file.Vertices, s.Count), Pairs: s.Edges, Undirected: s.Undirected || r.options.Undirected}
	if s.HasWeights() {
		size.WeightBytes = uint64(r.file.WeightBytes)
	}
	return size
}

func (r *Reader) close() {
	r.positions.Free(r.t)
	r.out.starts.Free(r.t)
	if !r.file.Has(ngr.Undirected) {
		r.in.starts.Free(r.t)
	}
	if r.t.Index == 0 {
		r.file.Close()
	}
}
