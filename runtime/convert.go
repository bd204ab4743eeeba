package runtime

import (
	"context"
	"os"

	"github.com/numagraph/numagraph/internal/atomicfile"
	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/convert"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Conversion says how Convert writes a graph. Its fields are flags of the convert command.
type Conversion struct {
	// To names the format. The default follows the extension of Job.Output.
	To string
	// Acyclic points every edge at its greater id, before Job.Transpose, and leaves out loops.
	Acyclic bool
	// MergeWeights is "least" or "sum": the weight that repeated edges get. If it is
	// empty they get the least, but a prepared file keeps them, so that it serves every job.
	MergeWeights string
}

// Convert writes the job's graph to Job.Output in another format, using the job's
// workers. Whatever that format cannot hold is reported to Job.Warning.
func Convert(ctx context.Context, job Job, c Conversion) (*Outcome, error) {
	format, err := convert.Choose(c.To, job.Output)
	switch {
	case job.Output == "":
		return nil, fault.Inputf("the conversion has no output file")
	case err != nil:
		return nil, err
	case c.MergeWeights != "" && job.KeepDuplicates:
		return nil, fault.Inputf("--merge-weights contradicts --duplicates keep")
	case c.Acyclic && format.Simple:
		return nil, fault.Inputf("--acyclic needs a directed format, and %s is undirected", format.Name)
	case format.Name == convert.Prepared && isStream(job.Output):
		return nil, fault.Inputf("cannot write %s: a prepared file must be a regular file", job.Output)
	}
	if format.Name == convert.Prepared && c.MergeWeights == "" {
		job.KeepDuplicates = true
	}
	c.To, job.Values = format.Name, false
	return Run(ctx, job, &converter{Conversion: c})
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return atomicfile.IsStdout(path) || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func init() { Register(&converter{}) }

type converter struct {
	tool       `msgpack:"-"`
	Conversion Conversion
}

func (*converter) Describe() Description {
	return Description{Name: "convert", Views: OutLists | InLists}
}

func (c *converter) Validate() error {
	return choice("merge-weights", c.Conversion.MergeWeights, "least", "sum")
}

func (c *converter) consume(t *Thread, source *graphfile.Source) error {
	format, err := convert.Choose(c.Conversion.To, "")
	if err != nil {
		return err
	}
	d := c.Describe()
	if d.Weights = builtWeights(source); c.Conversion.MergeWeights == "sum" {
		d.Weights = SummedWeight
	}
	edges := t.load(source, d)
	o := convert.Options{
		Format: format, Weights: build.Weights(d.Weights), KeepRepeats: t.job.KeepDuplicates,
		Acyclic: c.Conversion.Acyclic, Descending: t.job.Transpose, Rows: source.Rows, Columns: source.Columns,
	}
	if t.job.Transpose {
		o.Rows, o.Columns = o.Columns, o.Rows
	}
	t.team.Enter(team.Write)
	t.advance(Progress{Phase: PhaseWrite})
	receipt := convert.Write(t.team, *t.worker.openOutput(t.team), edges, t.labels, o)
	if t.team.ID == 0 {
		for _, note := range receipt.Notes {
			t.tell(notice{Note: note})
		}
		t.warnAll(receipt.Warnings)
		t.worker.reply.Summary = receipt.Summary
		t.report().Vertices, t.report().Edges = int(receipt.Vertices), int(receipt.Entries)
	}
	return nil
}
