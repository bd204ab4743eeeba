package frontier

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
)

// Direction is how the rounds of a Search find the next level.
type Direction uint8

// The directions. Without in-lists a search can only push.
const (
	Either Direction = iota
	Push
	Pull
)

// A Search finds the levels of breadth-first searches. Its frontier is a queue
// while it pushes, and a bitmap while it pulls (Polymer, section 5).
type Search struct {
	e         *Engine
	view      *View
	direction Direction
	first     uint32
	count     uint32

	// order holds the owned vertices that have been reached, level after level;
	// the frontier is order[lo:hi], and the next level grows behind it up to end.
	order       []uint32
	lo, hi, end int
	// unreached is a bitmap by owned vertex. Only its owner touches it, so that a
	// push among a thread's own vertices needs neither atomics nor branches.
	unreached []uint64
	// claimed marks the vertices whose owners have been told, so none is told twice.
	claimed store[uint64]
	post    *post[uint32]
	// reached is the bitmap that a pull reads. It need not be cut down to the
	// frontier: no earlier level has an edge to a vertex that is still unreached.
	reached *Mirror[uint64]
	source  uint32

	targets [batch + spmv.Slack]uint32
	words   [batch / 64]uint64
}

// searchPenalty is high because a pull stops at the first neighbour in the frontier.
const searchPenalty = 20

// NewSearch is collective.
func NewSearch(e *Engine, view *View, direction Direction) *Search {
	first, count := e.owned()
	s := &Search{e: e, view: view, direction: direction, first: first, count: uint32(count)}
	if e.In == nil {
		s.direction = Push
	}
	s.order = take[uint32](e, Own, count+len(s.targets))
	s.unreached = take[uint64](e, Own, len(view.reachable))
	s.claimed = newStore[uint64](e, e.Layout.Size()/64)
	s.post = newPost(e, func(_ int, vertices []uint32) { s.reach(vertices, nil) })
	if s.direction != Push {
		s.reached = &Mirror[uint64]{store: newStore[uint64](e, e.Layout.Size()/64)}
	}
	return s
}

// Run calls visit with each non-empty part of a level that this thread owns, by
// rising depth. The vertices stay valid until the next Run. Only the source's
// owner needs to know it; the others may pass any vertex that they do not own.
// Run is collective, but visit must not be.
func (s *Search) Run(source uint32, visit func(depth int, vertices []uint32)) {
	all := s.e.reduce(s.start(source))
	unreached := s.view.candidates
	for depth := 0; all.least != none; {
		alone := all.second == none
		pull := s.choose(&all, unreached)
		sync := s.e.sync(all.size)
		s.e.Team.Enter(team.Combine)
		var own tally
		for {
			if frontier := s.order[s.lo:s.hi]; len(frontier) > 0 {
				visit(depth+int(own.rounds), frontier)
			}
			own.rounds, own.active = own.rounds+1, own.active+uint64(s.hi-s.lo)
			if pull {
				s.pull(sync)
			} else {
				s.push(sync)
			}
			s.lo, s.hi = s.hi, s.end
			if !alone || pull || !s.goesOn(sync, unreached-min(unreached, own.active)) {
				break
			}
		}
		all = s.post.exchange(sync, s.describe(own))
		s.hi = s.end
		s.e.report(all, sync)
		depth, unreached = depth+int(all.rounds), unreached-min(unreached, all.active)
	}
}

func (s *Search) start(source uint32) tally {
	copy(s.unreached, s.view.reachable)
	s.claimed.reset(0)
	s.source, s.lo, s.end = source, 0, 0
	if i := source - s.first; i < s.count {
		s.unreached[i/64] &^= 1 << (i % 64)
		s.order[0], s.end = source, 1
	}
	s.hi = s.end
	return s.describe(tally{})
}

// describe adds the next frontier to a tally. What the thread has for others
// counts in full, although they may know some of it already.
func (s *Search) describe(own tally) tally {
	own.least, own.second, own.size = none, none, uint64(s.hi-s.lo)
	for _, to := range s.post.filled {
		own.second = 0
		own.size += uint64(len(s.post.boxes[to]))
	}
	if own.size > 0 {
		own.least = 0
	}
	return own
}

// wouldPull reports whether a frontier with so many edges is better pulled.
func (s *Search) wouldPull(edges, unreached uint64) bool {
	if s.direction != Either {
		return s.direction == Pull
	}
	bitmaps := uint64(s.e.Layout.Size())
	return pulls(edges, unreached*(s.view.meanDegree(s.e)+searchPenalty)+bitmaps, searchPenalty)
}

// choose reports whether to pull. Only if that is possible does it count the
// frontier's edges, which takes a reduce and makes all.size exact.
func (s *Search) choose(all *tally, unreached uint64) bool {
	if s.direction != Either || !s.wouldPull(min(all.size*s.view.longest, uint64(s.e.Edges)), 0) {
		return s.direction == Pull
	}
	frontier := s.order[s.lo:s.hi]
	exact := s.e.reduce(tally{size: uint64(len(frontier)), edges: s.view.edgesOf(s.e, s.e.Out, frontier)})
	all.size = exact.size
	return s.wouldPull(exact.edges, unreached-min(unreached, exact.size))
}

// goesOn reports whether a thread that held the whole frontier still does, and
// the next round would be a push of the same mode. Then it needs no barrier.
func (s *Search) goesOn(sync bool, unreached uint64) bool {
	frontier := s.order[s.lo:s.hi]
	return len(frontier) > 0 && len(s.post.filled) == 0 && s.e.sync(uint64(len(frontier))) == sync &&
		!s.wouldPull(s.view.edgesOf(s.e, s.e.Out, frontier), unreached)
}

func (s *Search) push(sync bool) {
	claimed := s.claimed.at(sync)
	for walk := (spmv.Walk{Rows: s.e.rows(s.e.Out, s.order[s.lo:s.hi])}); !walk.Done(); {
		s.reach(s.targets[:spmv.Expand(s.e.Kernel, &walk, s.targets[:])], claimed)
	}
}

// reach adds to the next level those vertices that are new. It may overwrite them.
func (s *Search) reach(vertices []uint32, claimed []uint64) {
	found, foreign := sift(vertices, s.first, s.count, s.unreached, s.order[s.end:])
	s.end += found
	for _, v := range vertices[:foreign] {
		if claim(claimed, v) {
			s.post.add(s.e.Layout.Owner(v), v)
		}
	}
}

// sift moves the unreached of the count vertices from first on to next, and those
// outside that range to the front of vertices.
func sift(vertices []uint32, first, count uint32, unreached []uint64, next []uint32) (found, foreign int) {
	for _, v := range vertices {
		i := v - first
		if i >= count {
			vertices[foreign] = v
			foreign++
			continue
		}
		word := unreached[i/64]
		next[found] = v
		found += int(word >> (i % 64) & 1)
		unreached[i/64] = word &^ (1 << (i % 64))
	}
	return found, foreign
}
