package frontier

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
)

// handOn makes the last level's values reach the next. It returns the array to
// pull them from, or nil if it has pushed their sums into the next level's own.
// Those also land on vertices that the pass has left behind, where nothing reads them.
func (s *Sweep) handOn(all tally, sync, began bool, done level) []float64 {
	from, to := s.planes.mirrors[(all.least+1)%2], s.planes.mirrors[all.least%2]
	if s.senders = nil; !began {
		return nil
	}
	if s.width > 1 || sync && s.e.Team.Workers > 1 || all.edges < smallLevel || pulls(all.itemEdges, all.edges, sweepPenalty) {
		s.planes.clean = s.planes.clean && (!sync || s.e.Team.Workers == 1)
		if s.width == 1 && s.e.Vertices > cached && all.edges > uint64(s.e.Vertices) && all.itemEdges < uint64(s.e.Edges)/3 {
			s.senders = s.bitmapOf(s.at(done), sync)
		}
		return from.share(sync, all.items, s.at(done))
	}
	s.e.Team.Enter(team.Combine)
	s.push(s.at(done), from.home, to.home)
	s.planes.clean = false
	s.e.Team.Barrier()
	return nil
}

// scattered reports whether most reads of the arrays would miss the cache: they
// are large, and there are no hubs to draw those reads.
func (s *Sweep) scattered() bool {
	return s.width == 1 && s.e.Vertices > cached && !s.search.view.skewed(s.e)
}

// bitmapOf is collective. A bitmap stays in the cache, so testing it first saves
// the miss at each neighbour that has nothing to add.
func (s *Sweep) bitmapOf(vertices []uint32, sync bool) []uint64 {
	bitmap := s.search.reached
	clear(bitmap.own())
	for _, v := range vertices {
		bitmap.home[v/64] |= 1 << (v % 64)
	}
	return bitmap.showAll(sync)
}

func (s *Sweep) push(vertices []uint32, from, to []float64) {
	const ahead = 4
	fold := s.rule.Combine
	if fold == nil {
		fold = func(a, b float64) float64 { return a + b }
	}
	first, _ := s.e.owned()
	for i, v := range vertices {
		later := s.route.Push.Of(int(vertices[min(i+ahead, len(vertices)-1)] - first))
		spmv.Prefetch(to, later[:min(len(later), batch)])
		for _, u := range s.route.Push.Of(int(v - first)) {
			combine(&to[u], from[v], fold)
		}
	}
}

// sumLevel pulls from x. Without one it finds the sums in place, or at the start of a pass, seeds them.
func (s *Sweep) sumLevel(l level, key uint64, x []float64, began bool) {
	s.e.Team.Enter(team.Combine)
	into := s.planes.mirrors[key%2]
	for lo := l.lo; lo < l.hi; lo += batch / s.width {
		vertices := s.levels.vertices[lo:min(lo+batch/s.width, l.hi)]
		sums := s.sums[:len(vertices)*s.width]
		switch {
		case !began:
			Fill(sums, s.seed)
		case x == nil:
			for i, v := range vertices {
				sums[i] = into.home[v]
			}
		case s.rule.Combine == nil && (s.senders != nil || s.scattered()):
			s.sumEntries(vertices, x, sums)
		case s.rule.Combine == nil:
			spmv.SumRows(s.e.Kernel, s.e.rows(s.route.Pull, vertices), s.width, x, sums)
		default:
			s.combineRows(vertices, x, sums)
		}
		if s.width > 1 {
			maskLanes(sums, s.levels.lanes[lo:], s.rule.Identity)
		}
		s.visit(lo, vertices, sums)
		into.write(vertices, sums)
	}
}

// sumEntries is spmv.SumRows by batches of entries, whose misses can overlap.
func (s *Sweep) sumEntries(vertices []uint32, x, sums []float64) {
	clear(sums)
	for walk := (spmv.Walk{Rows: s.e.rows(s.route.Pull, vertices)}); !walk.Done(); {
		n := spmv.ExpandTagged(s.e.Kernel, &walk, s.numbers[:], s.targets[:batch+spmv.Slack], s.tags[:])
		if s.senders != nil {
			n = spmv.KeepMembers(s.e.Kernel, s.senders, s.targets[:n], s.tags[:])
		}
		spmv.AddTagged(s.e.Kernel, x, s.targets[:n], s.tags[:n], sums)
	}
}

func (s *Sweep) combineRows(vertices []uint32, x, sums []float64) {
	first, _ := s.e.owned()
	for i := range sums {
		sum := s.rule.Identity
		for _, u := range s.route.Pull.Of(int(vertices[i/s.width] - first)) {
			if value := x[int(u)*s.width+i%s.width]; value != s.rule.Identity {
				sum = s.rule.Combine(sum, value)
			}
		}
		sums[i] = sum
	}
}

func maskLanes(sums []float64, lanes []uint8, blank float64) {
	blankBits := math.Float64bits(blank)
	for i, sum := range sums {
		keep := -uint64(lanes[i/Lanes] >> (i % Lanes) & 1)
		sums[i] = math.Float64frombits(math.Float64bits(sum)&keep | blankBits&^keep)
	}
}
