package runtime

import (
	"context"
	"fmt"
	"time"

	"github.com/numagraph/numagraph/internal/graphfile"
)

// examine fetches the result if the caller or the checker wants it, and verifies it.
func (l *launch) examine(ctx context.Context, o *Outcome) error {
	if l.result == nil {
		return nil
	}
	result, err := readResult(l.result)
	if err != nil {
		return err
	}
	result.Iterations = o.Report.Iterations
	if l.Job.Values {
		o.Result = result
	}
	if !l.Job.Verify {
		return nil
	}
	l.announce(notice{Progress: &Progress{Phase: PhaseVerify}})
	began, verdict := time.Now(), make(chan error, 1)
	// A checker cannot be interrupted, only left behind.
	go func() { verdict <- l.verify(result) }()
	select {
	case err = <-verdict:
		o.Report.Seconds.Verify, o.Report.Verified = time.Since(began).Seconds(), err == nil
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (l *launch) verify(result *Result) error {
	d := l.program.Describe()
	source, err := graphfile.Open(l.Job.Paths, l.Job.readerOptions(d))
	if err != nil {
		return err
	}
	defer source.Close()
	graph, err := readGraph(source, l.Job, d)
	if err != nil {
		return err
	}
	if err = sameVertices(graph, result); err == nil {
		err = l.program.(verifier).Verify(graph, result)
	}
	if err != nil {
		return fmt.Errorf("verification failed: %s", err.Error()) // never the user's mistake
	}
	return nil
}

// sameVertices lets every checker take it that row v of the result is vertex v of the graph.
func sameVertices(g *Graph, r *Result) error {
	if g.Len() != r.Len() {
		return fmt.Errorf("the result has %d vertices, but the graph has %d", r.Len(), g.Len())
	}
	for v := range g.Len() {
		if g.ID(v) != r.ID(v) {
			return fmt.Errorf("the result has the vertex %s where the graph has %s", r.ID(v), g.ID(v))
		}
	}
	return nil
}
