package frontier

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
	"github.com/numagraph/numagraph/tiling"
)

// Engine is what the traversals of one thread need of the job.
type Engine struct {
	Team   *team.Thread
	Layout *tiling.Layout
	// Out and In are the lists of the owned vertices; either may be nil.
	Out, In *tiling.Lists
	// Vertices and Edges are those of the whole graph.
	Vertices, Edges int
	Kernel          spmv.Kernel
	// SyncFrom is the size of frontier from which a round is sync. At zero no
	// other worker's memory is ever mapped.
	SyncFrom int
	// Take returns memory of any content, until the trial ends.
	Take func(r Reach, bytes int) []byte
	// EndRounds reports rounds of one mode; active is the sum of their frontiers.
	EndRounds func(count int, sync bool, active int)
}

// batch is the number of entries that a kernel handles at once, within the first-level cache.
const batch = 2048

// owned returns the thread's first vertex, and how many it has.
func (e *Engine) owned() (first uint32, count int) {
	lo, hi := e.Layout.Span(e.Team.ID)
	return uint32(lo), hi - lo
}

func (e *Engine) rows(lists *tiling.Lists, vertices []uint32) spmv.Rows {
	first, _ := e.owned()
	return spmv.Rows{Lists: lists, First: first, Vertices: vertices}
}

// sync chooses the mode of a round from the size of its frontier.
func (e *Engine) sync(frontier uint64) bool { return frontier >= uint64(e.SyncFrom) }

// pulls chooses the direction of a round. Pushing reads the frontier's edges and
// writes at random, which costs penalty times as much as an edge of a pull.
func pulls(pushed, pulled, penalty uint64) bool { return pushed*penalty > pulled }

// edgesOf returns the summed length of the vertices' lists. It only steers the
// choice of direction, so of many vertices it reads a sample.
func (e *Engine) edgesOf(lists *tiling.Lists, vertices []uint32) uint64 {
	const sample = 2048
	first, _ := e.owned()
	stride, sum := len(vertices)/sample+1, 0
	for i := stride / 2; i < len(vertices); i += stride {
		sum += lists.Degree(int(vertices[i] - first))
	}
	return uint64(sum * stride)
}

// none is the key of a thread that has no work left.
const none = math.MaxUint64

// tally is what a thread brings to the reduce that ends a round, and what it gets back.
type tally struct {
	// Of the work done: the most rounds that a thread ran, and their frontiers' sum.
	rounds, active uint64
	// What is still to be handed over, summed: items, and the edges that leave them.
	items, itemEdges uint64
	// Work is done in the order of its keys. While its key is below second, the
	// thread that holds least is alone, and need not wait for the others.
	least, second uint64
	// The vertices with the least key, and their edges.
	size, edges uint64
}

func (a tally) record() team.Record {
	return team.Record{a.rounds, a.active, a.items, a.itemEdges, a.least, a.second, a.size, a.edges}
}

func tallyOf(r *team.Record) tally { return tally{r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]} }

func addTallies(into, from *team.Record) {
	a, b := tallyOf(into), tallyOf(from)
	if b.least < a.least {
		a, b = b, a
	}
	a.rounds, a.active = max(a.rounds, b.rounds), a.active+b.active
	a.items, a.itemEdges = a.items+b.items, a.itemEdges+b.itemEdges
	a.second = min(a.second, b.least)
	if a.least == b.least {
		a.size, a.edges = a.size+b.size, a.edges+b.edges
	}
	*into = a.record()
}

func (e *Engine) reduce(own tally) tally {
	all := e.Team.Reduce(own.record(), addTallies)
	return tallyOf(&all)
}

// report passes on the rounds that a tally ends. One in which every offer turned
// out to be old news is left out, so the count does not depend on the layout.
func (e *Engine) report(all tally, sync bool) {
	if all.active > 0 {
		e.EndRounds(int(all.rounds), sync, int(all.active))
	}
}
