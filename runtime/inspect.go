package runtime

import (
	"context"
	"fmt"
	"strings"

	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/census"
)

// Inspect describes the job's graph in Outcome.Summary: its format, counts, weights
// and degrees, and the memory that a run on the job's workers will need.
func Inspect(ctx context.Context, job Job) (*Outcome, error) {
	job.Output, job.Values = "", false
	return Run(ctx, job, &inspector{})
}

func init() { Register(&inspector{}) }

type inspector struct {
	tool `msgpack:"-"`
}

func (*inspector) Describe() Description { return Description{Name: "info", Views: OutLists | InLists} }

func (p *inspector) consume(t *Thread, source *graphfile.Source) error {
	d := p.Describe()
	d.Weights = builtWeights(source)
	edges := t.load(source, d)
	size := t.sizeOf(edges)
	t.advance(Progress{Phase: PhaseBuild})
	g := build.Build(t.team, edges, build.Options{Out: true, In: true, Weights: build.Weights(d.Weights), KeepRepeats: true})
	c, ids := census.Take(t.team, g), census.DescribeIDs(t.team, g, t.labels)
	if t.team.ID != 0 {
		return nil
	}
	var text strings.Builder
	line := func(key, format string, args ...any) {
		fmt.Fprintf(&text, "%-10s %s\n", key, fmt.Sprintf(format, args...))
	}
	line("format", "%s", source.Format)
	if source.Rows != source.Columns {
		line("matrix", "%d x %d", source.Rows, source.Columns)
	}
	line("vertices", "%d", c.Vertices)
	line("isolated", "%d", c.Isolated)
	line("ids", "%s", ids)
	stored := c.Neighbours
	if t.job.KeepDuplicates {
		stored = g.Entries
	}
	if g.Undirected {
		line("direction", "undirected")
		line("edges", "%d distinct, stored as %d directed entries", c.Edges-c.Repeats, stored)
		line("degree", "at most %d", c.Out.Largest)
	} else {
		line("direction", "directed")
		line("edges", "%d distinct", c.Edges-c.Repeats)
		line("degree", "at most %d out, %d in", c.Out.Largest, c.In.Largest)
	}
	line("repeats", "%d", c.Repeats)
	line("loops", "%d", c.Loops)
	line("weights", "%v", c.Weights)
	line("memory", "%s", t.describeMemory(size))
	t.worker.reply.Summary = text.String() + "\n" + c.DegreeTable(g.Undirected)
	t.report().Vertices, t.report().Edges = int(c.Vertices), int(stored)
	return nil
}

func (t *Thread) describeMemory(size build.Size) string {
	unweighted := size
	unweighted.WeightBytes = 0
	text := fmt.Sprintf("about %s for pagerank, %s for bfs, %s for sssp",
		census.Bytes(t.estimate(unweighted, Description{Views: InTiles})),
		census.Bytes(t.estimate(unweighted, Description{Views: OutLists | InLists})),
		census.Bytes(t.estimate(size, Description{Views: OutLists, Weights: LeastWeight})))
	if limit := t.worker.Memory; limit.Source != "" {
		text += fmt.Sprintf("; %s available", census.Bytes(uint64(limit.Value)))
	}
	return text
}
