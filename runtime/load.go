package runtime

import (
	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/internal/ngr"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/prepared"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// open detects the input on the job's first thread and shares what that found.
// Worker 0 keeps the original, which alone can read pipes. It is collective.
func (t *Thread) open(o graphfile.Options) *graphfile.Source {
	var (
		source  *graphfile.Source
		encoded []byte
	)
	if t.team.ID == 0 {
		var err error
		o.Memory = uint64(t.worker.Memory.Value)
		source, err = graphfile.Open(t.job.Paths, o)
		t.team.Check(err)
		t.team.Check(ngr.Describe(source))
		for _, note := range source.Notes {
			t.tell(notice{Note: note})
		}
		t.warnAll(source.Warnings)
		if t.team.Workers > 1 {
			encoded = control.Encode(source)
		}
	}
	encoded = team.AllGather(t.team, encoded)[0]
	return team.Share(t.team, func() *graphfile.Source {
		if t.team.Worker == 0 {
			return source
		}
		decoded, err := control.Decode[*graphfile.Source](encoded)
		t.team.Check(err)
		return decoded
	})
}

func (t *Thread) warnAll(warnings []string) {
	for _, warning := range warnings {
		t.Warn(warning)
	}
}

// load reads the edges, unless it is plain that the graph will not fit. It is collective.
func (t *Thread) load(source *graphfile.Source, d Description) *build.Edges {
	if source.Format == graphfile.Prepared {
		return t.openPrepared(source, d).Edges()
	}
	// The number of edges is a guess, so the benefit of the doubt is a quarter.
	guess := build.Size{Ordinals: source.Count, Pairs: source.Edges, Undirected: source.Undirected || t.job.Undirected}
	if needed := t.estimate(guess, d); !t.fits(needed - needed/4) {
		t.refuseSize(source, needed)
	}
	in := ingest.Read(t.team, source, t.ingestOptions())
	if t.team.ID == 0 {
		t.warnAll(in.Warnings)
	}
	t.labels = in.Labels
	if needed := t.estimate(t.sizeOf(in.Edges), d); !t.fits(needed) {
		t.refuseSize(source, needed)
	}
	return in.Edges
}

func (t *Thread) ingestOptions() ingest.Options {
	// What reading takes beside the edges must fit too.
	budget := uint64(t.worker.Memory.Value) / 8 * 7
	if !t.team.Direct() {
		budget /= uint64(t.team.Workers)
	}
	return ingest.Options{
		Undirected: t.job.Undirected, Transpose: t.job.Transpose, DropSelfLoops: t.job.DropSelfLoops, Memory: budget,
		Progress: func(done, estimate uint64) {
			t.advance(Progress{Phase: PhaseRead, Done: int64(done), Total: int64(estimate)})
		},
	}
}

// sizeOf is collective.
func (t *Thread) sizeOf(edges *build.Edges) build.Size {
	var pairs, weightBytes uint64
	for _, chunk := range edges.Chunks {
		pairs += uint64(chunk.Count)
		if chunk.Wide != nil {
			weightBytes = 8
		} else if chunk.Narrow != nil {
			weightBytes = max(weightBytes, 4)
		}
	}
	return build.Size{Ordinals: uint64(edges.Ordinals), Pairs: t.team.Sum(pairs), Undirected: edges.Undirected, WeightBytes: t.team.Max(weightBytes)}
}

func (t *Thread) estimate(size build.Size, d Description) uint64 {
	return build.Estimate(size, t.buildOptions(d), t.team.Workers, t.team.Threads)
}

func (t *Thread) fits(bytes uint64) bool {
	return t.worker.Memory.Source == "" || bytes <= uint64(t.worker.Memory.Value)
}

func (t *Thread) refuseSize(source *graphfile.Source, needed uint64) {
	limit := t.worker.Memory
	t.team.Fail(fault.Refusef("%s does not fit in memory: the job needs about %d MiB, and %d MiB are available in %s",
		source.Name, needed>>20, limit.Value>>20, limit.Source))
}

func (t *Thread) buildOptions(d Description) build.Options {
	in := d.Views&(InLists|InTiles) != 0
	return build.Options{
		Out: d.Views&(OutLists|OutTiles) != 0 || !in, In: in,
		Weights: build.Weights(d.Weights), KeepRepeats: t.job.KeepDuplicates,
		AnyOrder:  d.Views != 0 && d.Views&(InLists|OutLists) == 0, // the lists only become tiles
		Partition: t.job.Partition, Hubs: t.job.Hubs, Shares: t.worker.Shares, Striped: d.Traversal,
	}
}

// read is the first half of making the thread's graph, and returns the second. Both are collective.
func (t *Thread) read(source *graphfile.Source, d Description) (finish func()) {
	if source.Format == graphfile.Prepared {
		file := t.openPrepared(source, d)
		return func() {
			var ready bool
			if t.graph, ready = file.Graph(t.buildOptions(d)); !ready && t.team.ID == 0 {
				t.tell(notice{Note: source.Name + ": its lists were prepared for another direction, vertex set or partition, and had to be built again"})
			}
		}
	}
	edges := t.load(source, d)
	return func() { t.graph = build.Build(t.team, edges, t.buildOptions(d)) }
}

// openPrepared is collective.
func (t *Thread) openPrepared(source *graphfile.Source, d Description) *prepared.Reader {
	file := prepared.Open(t.team, source, t.ingestOptions(), func(size build.Size) {
		if needed := t.estimate(size, d); !t.fits(needed) {
			t.refuseSize(source, needed)
		}
	})
	t.labels = file.Labels
	return file
}
