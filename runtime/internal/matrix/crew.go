package matrix

import (
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/spmv"
	"github.com/numagraph/numagraph/tiling"
)

// A crew is the threads of a worker that take each other's strips from a common pool.
// It serves graphs with locality, in which the time of an entry depends on where it lies,
// and short strips read no more of x than long ones.
type crew[T tiling.Float] struct {
	tasks []task[T]
	// y is the thread's room for the rows of another worker.
	y []float64
}

// A task is a strip, and the place for its product: the leader's y, or its part of a box.
type task[T tiling.Float] struct {
	strip *strip[T]
	into  []float64
}

const (
	// All wait for the last strip, so a crew's have a small share of a thread's entries and rows,
	// but are not cut shorter than this.
	crewShare                   = 32
	smallCrewStrip, fewCrewRows = 1 << 15, 1 << 10
)

// sharesStrips reports whether the threads of each worker form a crew for this graph.
func sharesStrips(t *team.Thread, g *build.Graph) bool {
	const leastStrips = 4 // of a thread
	return g.Partition == build.Blocks && t.Threads >= team.LeastCrew && g.Entries/uint64(t.Size) >= leastStrips*smallCrewStrip
}

// newCrew is collective.
func newCrew[T tiling.Float](m *Matrix[T]) *crew[T] {
	var tasks []task[T]
	for i := range m.tiles[0].strips {
		s := &m.tiles[0].strips[i]
		tasks = append(tasks, task[T]{s, m.y.Items[s.First:][:s.Rows]})
	}
	box := shm.View[float64](m.partials.Items)
	for _, tile := range m.tiles[1:] {
		for i := range tile.strips {
			s := &tile.strips[i]
			tasks = append(tasks, task[T]{s, box[:s.count]})
			box = box[s.count:]
		}
	}
	byThread := team.Siblings(m.team, tasks)
	c := &crew[T]{tasks: team.Share(m.team, func() []task[T] { return slices.Concat(byThread...) })}
	if !m.alone() {
		c.y = team.Reserve[float64](m.team, tiling.StripRows).Items
	}
	return c
}

// combineInCrew is combine for a crew. The results for other leaders leave only when
// all strips are done, which costs little, as a graph with locality has few of them.
func (m *Matrix[T]) combineInCrew(s spmv.Semiring, sinks bool) {
	t := m.team
	for i := range t.Pieces(len(m.crew.tasks)) {
		switch task := &m.crew.tasks[i]; {
		case task.strip.sinks && !sinks:
		case task.strip.used == nil:
			m.product(s, task.strip, task.into)
		default:
			spmv.Compress(m.kernel, task.into, m.product(s, task.strip, m.crew.y), task.strip.used)
		}
	}
	t.Meet()
	m.expectPartials(sinks)
	start := 0
	for step := 1; step < len(m.tiles); step++ {
		strips := m.tiles[step].strips
		t.Send(m.place.alongRow(-step), m.partials, start, start+resultBytes(wanted(strips, sinks)))
		start += resultBytes(strips)
	}
	m.awaitPartials()
}
