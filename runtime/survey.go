package runtime

import (
	"context"

	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/matrix"
	"github.com/numagraph/numagraph/tiling"
)

// Placement says how a job's graph falls to its threads, for multiplying by float32 vectors.
type Placement struct {
	Grid tiling.Grid
	// Partition is the strategy that was taken, never auto.
	Partition string
	// Threads is indexed by worker·threads + index, which is also the thread's segment.
	Threads []ThreadLoad
}

// ThreadLoad is what one thread holds, and what it does in a round.
type ThreadLoad struct {
	Node, CPU int
	// Vertices are those that it owns, and Rows those of them that a round visits.
	Vertices, Rows int
	// TileEdges[j] counts the edges from segment j to this thread's segment: with i
	// for that, the entries of tile (i, j), whose owner the Grid names.
	TileEdges []int
	// Edges are those in the tiles that it owns, and Updates the additions into y that they take.
	Edges, Updates int
	// TileBytes is the size of those tiles, and VectorBytes what they read of x.
	TileBytes, VectorBytes int
	// MemoryBytes is its tiles and buffers, and on a worker's first thread the copy of x.
	MemoryBytes int
	// SegmentBytes goes to each other worker of its column group, and PartialBytes
	// to the other workers of its row group in all.
	SegmentBytes, PartialBytes int
}

// Survey builds a job's tiles on its workers and counts them, but runs no algorithm.
func Survey(ctx context.Context, job Job) (*Placement, error) {
	outcome, err := Run(ctx, job, &survey{})
	if err != nil {
		return nil, err
	}
	r := &outcome.Report
	job.Sockets, job.Threads = r.Sockets, r.Threads
	p := &Placement{job.grid(), r.Partition, make([]ThreadLoad, len(outcome.answers))}
	for id, answer := range outcome.answers {
		if p.Threads[id], err = control.Decode[ThreadLoad](answer); err != nil {
			return nil, err
		}
		worker := &r.Workers[id/r.Threads]
		p.Threads[id].Node, p.Threads[id].CPU = worker.Node, worker.CPUs[id%r.Threads]
	}
	return p, nil
}

// survey is the program behind Survey.
type survey struct{}

func init() { Register(&survey{}) }

func (*survey) Describe() Description {
	return Description{Name: "plan", Views: InTiles, Float32: true}
}

// Run is never called, since consume takes its place.
func (*survey) Run(*Thread) error { return nil }

func (s *survey) consume(t *Thread, source *graphfile.Source) error {
	d := s.Describe()
	build := t.read(source, d)
	t.advance(Progress{Phase: PhaseBuild})
	build()
	t.report().Partition = t.graph.Partition
	tileEdges, layout := make([]int, t.team.Size), t.Layout()
	for _, v := range t.In().Targets {
		tileEdges[layout.Owner(v)]++
	}
	t.buildTiles(d)
	c := t.tiles.in.(*matrix.Matrix[float32]).Census()
	t.answer = control.Encode(ThreadLoad{
		Vertices: t.Owned(), Rows: c.Rows, TileEdges: tileEdges, Edges: c.Entries, Updates: c.Updates,
		TileBytes: c.TileBytes, VectorBytes: c.VectorBytes, MemoryBytes: c.MemoryBytes,
		SegmentBytes: c.SegmentBytes, PartialBytes: c.PartialBytes,
	})
	return nil
}
