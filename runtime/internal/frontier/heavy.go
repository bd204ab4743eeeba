package frontier

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// On a graph of high degree, most distances lie in a band narrower than most
// weights, and a heavy edge from inside the band can only help a vertex beyond it.
// So once Paths is well under way it relaxes the light edges only. When it has got
// one heavy weight further, the few vertices still beyond pull over all their
// in-edges, and it goes on with whole lists.
type deferral struct {
	// light is nil when there is nothing to defer, or no more.
	light *tiling.Lists
	heavy float64
	// before counts down the edges that the thread relaxes before it defers.
	before int
	// from is the least distance at which it has left out edges.
	from float64
}

func newDeferral(e *Engine, w *Weights, delta float64) deferral {
	const lead = 32 // one edge in so many is relaxed first
	d := deferral{heavy: w.heavy, before: len(e.Out.Targets) / lead, from: math.Inf(1)}
	if 2*delta <= w.heavy {
		d.light = w.light
	}
	return d
}

func (d *deferral) defers() bool { return d.light != nil && d.before <= 0 }

// lists returns those to relax for vertices with the given distances.
func (p *Paths[D]) lists(distances []D) *tiling.Lists {
	d := &p.deferral
	if !d.defers() {
		return p.e.Out
	}
	for _, distance := range distances {
		if float64(distance) < d.from {
			d.from = float64(distance)
		}
	}
	return d.light
}

// catchUp makes good the deferred edges, if the next bucket may need them. It is collective.
func (p *Paths[D]) catchUp() {
	d := &p.deferral
	if d.light == nil {
		return
	}
	// The bits of distances, which here are not negative, are in their order.
	beyond := math.Float64frombits(p.e.Team.Min(math.Float64bits(d.from))) + d.heavy
	if math.IsInf(beyond, 1) || p.all.least < p.buckets.keyOf(beyond) {
		return
	}
	d.light = nil
	sync := p.e.SyncFrom == 0
	x := p.distances.showAll(sync)
	p.e.Team.Enter(team.Combine)
	active := p.pullBeyond(beyond, x)
	p.all = p.e.reduce(p.describe(tally{rounds: 1, active: uint64(active)}, nil))
	p.e.report(p.all, sync)
}

// pullBeyond may read a distance while its owner lowers it. Either value is the
// weight of a path, and the owner will relax the new one.
//
//go:norace
func (p *Paths[D]) pullBeyond(beyond float64, x []D) (active int) {
	first, count := p.e.owned()
	in, own := p.e.In, p.distances.own()
	for i, distance := range own[:count] {
		best := float64(distance)
		if best < beyond || in.Degree(i) == 0 {
			continue
		}
		for edge := in.Offsets[i]; edge < in.Offsets[i+1]; edge++ {
			best = min(best, float64(x[in.Targets[edge]])+in.Weight(edge))
		}
		if active++; best < float64(distance) {
			own[i] = D(best)
			p.buckets.push([]pair[D]{{first + uint32(i), D(best)}})
		}
	}
	return active
}
