package algotest

import (
	"testing"

	"github.com/numagraph/numagraph/runtime"
)

func init() { runtime.Register(&capture{}) }

// capture computes nothing, and keeps the graph that it is given to verify.
type capture struct {
	Description runtime.Description
	graph       *runtime.Graph
}

func (c *capture) Describe() runtime.Description { return c.Description }

func (*capture) Run(t *runtime.Thread) error {
	runtime.Emit(t, "ordinal", t.Ordinals())
	return nil
}

func (c *capture) Verify(g *runtime.Graph, _ *runtime.Result) error {
	c.graph = g
	return nil
}

// Graph returns a job's graph as the checker of a program with the description d would get it.
func Graph(t testing.TB, job runtime.Job, d runtime.Description) *runtime.Graph {
	t.Helper()
	c := &capture{Description: d}
	Run(t, Layout{1, 1}.On(job), c)
	return c.graph
}
