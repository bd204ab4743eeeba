package frontier

import (
	"math"

	"github.com/numagraph/numagraph/spmv"
	"github.com/numagraph/numagraph/tiling"
)

// A Sweep sums values along the edges of shortest paths, level by level, away
// from the sources of some searches or back to them.
//
// Levels write to two arrays in turn, and each sums whole lists over the array of
// the level before, with no test of depth. That is right because no edge skips a
// level: any other neighbour with that level's parity has yet to write.
type Sweep struct {
	e      *Engine
	search *Search
	levels levels
	width  int
	// planes holds the two arrays of the current width, and byWidth those of both widths.
	planes  *planes
	byWidth [Lanes + 1]*planes
	rounds  int // of the last pass

	// Of the current pass.
	rule     Rule[float64]
	seed     float64
	backward bool
	route    Route
	visit    Visitor
	// senders, if not nil, is a bitmap of the last level.
	senders []uint64

	sums          [batch]float64
	numbers       [batch]uint32 // 0, 1, 2 and so on
	targets, tags [batch + 2*spmv.Slack]uint32
}

type planes struct {
	mirrors [2]*Mirror[float64]
	blank   float64
	// clean says that the arrays hold nothing but blank.
	clean bool
}

// Visitor is given some vertices of a level, from the given place on, with their
// sums: as many for each as the sweep is wide. It changes those into the values
// that the vertices pass on. A search that has the vertex at another depth gives
// it the identity, and must get that back.
type Visitor func(place int, vertices []uint32, sums []float64)

const (
	// sweepPenalty is the cost of an atomic addition, in gathered ones.
	sweepPenalty = 16
	// A level with fewer edges is always pulled, by its one thread alone if it has just one.
	smallLevel = 1 << 14
	// The arrays of a graph with more vertices do not stay in the cache.
	cached = 1 << 17
)

// NewSweep is collective. It needs both lists.
func NewSweep(e *Engine, view *View) *Sweep {
	s := &Sweep{e: e, search: NewSearch(e, view, Either)}
	for i := range s.numbers {
		s.numbers[i] = uint32(i)
	}
	return s
}

// Capacity returns how many sources the next Search should be given. Several share
// the reading of lists where their levels overlap, which they do in a shallow
// graph; but they multiply the arrays, which pays only while those stay in cache.
func (s *Sweep) Capacity() int {
	const shallow = 32
	if s.planes != nil && s.rounds <= shallow && s.e.Vertices <= cached {
		return Lanes
	}
	return 1
}

// Search finds the levels from at most Lanes sources, as Search.Run takes them. It
// returns the width of the passes, and this thread's number of places. It is collective.
func (s *Sweep) Search(sources []uint32) (width, places int) {
	if s.width = 1; len(sources) == 1 {
		s.levels.recordOne(s.search, sources[0])
	} else {
		s.width = Lanes
		s.levels.recordSeveral(s.search, sources)
	}
	if s.byWidth[s.width] == nil {
		s.byWidth[s.width] = &planes{mirrors: [2]*Mirror[float64]{newMirror[float64](s.e, s.width), newMirror[float64](s.e, s.width)}}
	}
	s.planes = s.byWidth[s.width]
	return s.width, len(s.levels.vertices)
}

// Forward visits the levels by rising depth, the sources' with seed for a sum. A rule
// without Combine adds. It is collective, but visit must not be.
func (s *Sweep) Forward(rule Rule[float64], seed float64, visit Visitor) {
	s.rule, s.seed, s.visit = rule, seed, visit
	s.backward, s.route = false, Route{Push: s.e.Out, Pull: s.e.In}
	s.pass(s.levels.list)
}

// Backward is Forward from the deepest level to the one before the sources'.
func (s *Sweep) Backward(rule Rule[float64], visit Visitor) {
	s.rule, s.seed, s.visit = rule, rule.Identity, visit
	s.backward, s.route = true, Route{Push: s.e.In, Pull: s.e.Out}
	list := s.levels.list
	if len(list) > 0 && list[0].depth == 0 {
		list = list[1:]
	}
	s.pass(list)
}

// peek returns the next of the levels that are left, and its key.
func (s *Sweep) peek(left []level) (l level, key uint64) {
	switch {
	case len(left) == 0:
		return level{}, none
	case s.backward:
		l = left[len(left)-1]
		return l, uint64(math.MaxUint32 - l.depth)
	}
	return left[0], uint64(left[0].depth)
}

func (s *Sweep) at(l level) []uint32 { return s.levels.vertices[l.lo:l.hi] }

func (s *Sweep) edgesOf(lists *tiling.Lists, l level) uint64 {
	return s.search.view.edgesOf(s.e, lists, s.at(l))
}

func (s *Sweep) pass(left []level) {
	s.blankPlanes()
	s.rounds = 0
	var done level // this thread's part of the last level
	var own tally
	for sync, began := false, false; ; began = true {
		next, key := s.peek(left)
		own.least, own.second, own.edges = key, none, s.edgesOf(s.route.Pull, next)
		own.items, own.itemEdges = uint64(done.hi-done.lo), s.edgesOf(s.route.Push, done)
		all := s.e.reduce(own)
		s.e.report(all, sync)
		s.rounds += int(all.rounds)
		if all.least == none {
			break
		}
		sync = s.e.sync(all.items)
		x := s.handOn(all, sync, began, done)
		own, done = tally{}, level{}
		for key == all.least+own.rounds && (own.rounds == 0 || key < all.second && s.edgesOf(s.route.Pull, next) < smallLevel) {
			s.sumLevel(next, key, x, began || own.rounds > 0)
			own.rounds, own.active, done = own.rounds+1, own.active+uint64(next.hi-next.lo), next
			if x, s.senders = s.planes.mirrors[key%2].home, nil; s.backward {
				left = left[:len(left)-1]
			} else {
				left = left[1:]
			}
			next, key = s.peek(left)
		}
	}
	s.tidyPlanes()
}

func (s *Sweep) blankPlanes() {
	if p := s.planes; !p.clean || p.blank != s.rule.Identity {
		for _, m := range p.mirrors {
			m.reset(s.rule.Identity)
		}
		p.blank, p.clean = s.rule.Identity, true
	}
}

// tidyPlanes undoes a pass that wrote only its own few places, so that a search
// that reaches little costs little.
func (s *Sweep) tidyPlanes() {
	const few = 64 // one in so many
	p := s.planes
	if p.clean = p.clean && s.e.Team.Sum(uint64(len(s.levels.vertices)))*few < uint64(s.e.Vertices); !p.clean {
		return
	}
	for _, m := range p.mirrors {
		for _, v := range s.levels.vertices {
			Fill(m.home[int(v)*s.width:][:s.width], p.blank)
		}
	}
}
