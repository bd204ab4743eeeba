package runtime

import (
	"reflect"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// Thread is what a Program sees of the job on one thread: the vertices that the
// thread owns, their edges, and the other threads.
//
// Vertices have numbers of the engine's choosing, which change with the number
// of threads. A thread owns Owned() consecutive ones, starting at First(), and a
// slice "by owned vertex" has one entry for each, in that order.
//
// A collective function must be called by every thread, in the same order.
type Thread struct {
	team  *team.Thread
	graph *build.Graph
	tiles tiles

	worker *worker
	job    *Job      // with its defaults filled in
	answer []byte    // what a program of this package sends back, in Outcome.answers
	rounds *roundLog // nil but on the job's first thread

	kept    map[reflect.Type]any
	scratch scratch
	labels  *ingest.Labels
	emitted emitted

	fingerprint uint64 // of the graph, in a job with a checkpoint
}

// Vertices returns the number of vertices in the graph.
func (t *Thread) Vertices() int { return int(t.graph.Vertices) }

// Edges returns the number of stored edges in the graph; an undirected edge counts twice.
func (t *Thread) Edges() int { return int(t.graph.Entries) }

// Undirected reports whether every edge goes both ways.
func (t *Thread) Undirected() bool { return t.graph.Undirected }

// Layout says which thread owns which vertices.
func (t *Thread) Layout() *tiling.Layout { return t.graph.Layout }

// Segment returns this thread's number among all threads of the job.
func (t *Thread) Segment() int { return t.team.ID }

// First returns the first vertex that this thread owns.
func (t *Thread) First() uint32 {
	lo, _ := t.graph.Layout.Span(t.team.ID)
	return uint32(lo)
}

// Owned returns how many vertices this thread owns. It may be zero.
func (t *Thread) Owned() int { return len(t.graph.Ordinals) }

// Senders returns how many owned vertices come before the run of sinks and
// isolated vertices that ends the segment.
func (t *Thread) Senders() int { return t.graph.Senders }

// Connected returns how many owned vertices come before the run of isolated
// vertices that ends the segment.
func (t *Thread) Connected() int { return t.graph.Connected }

// Ordinals returns, by owned vertex, numbers that are ordered like the user's
// ids, whatever the number of threads. They may have gaps. Use them as labels and to break ties.
func (t *Thread) Ordinals() []uint32 { return t.graph.Ordinals }

// OutDegrees returns the number of out-edges by owned vertex. It needs no view.
func (t *Thread) OutDegrees() []uint32 { return t.graph.OutDegrees }

// Lists holds the edges of a thread's vertices, by owned vertex.
type Lists = tiling.Lists

// Out returns the out-edges by owned vertex. It needs the view OutLists.
func (t *Thread) Out() *Lists { return t.lists(t.graph.Out, "OutLists") }

// In returns the in-edges by owned vertex. It needs the view InLists.
func (t *Thread) In() *Lists { return t.lists(t.graph.In, "InLists") }

func (t *Thread) lists(l *build.Lists, view string) *Lists {
	if l == nil || l.Offsets == nil {
		panic("the program reads the view " + view + ", which its Description does not ask for")
	}
	return &l.Lists
}
