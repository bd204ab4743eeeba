package frontier

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// On a graph of high degree, most distances lie in a band narrower than most
// weights, and a heavy edge from inside the band can only help a vertex beyond it.
// So once Paths is well under way it relaxes the light edges only. Each time it has
// got one heavy weight further, the vertices still beyond pull over the in-edges
// that were left out. That goes on while their number falls quickly.
type deferral struct {
	// light is nil when there is nothing to defer, or no more.
	light *tiling.Lists
	heavy float64
	// before counts down the edges that the thread relaxes before it defers.
	before int
	// from is the least distance at which it has left out edges.
	from float64
	// waiting is how many vertices were beyond the last time.
	waiting uint64
}

func newDeferral(e *Engine, w *Weights, delta float64) deferral {
	const lead = 32 // one edge in so many is relaxed first
	d := deferral{heavy: w.heavy, before: len(e.Out.Targets) / lead, from: math.Inf(1), waiting: uint64(e.Vertices)}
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
	from := math.Float64frombits(p.e.Team.Min(math.Float64bits(d.from)))
	if math.IsInf(from, 1) || p.all.least < p.buckets.keyOf(from+d.heavy) {
		return
	}
	sync := p.e.SyncFrom == 0
	x := p.distances.showAll(sync)
	p.e.Team.Enter(team.Combine)
	active := p.pullBeyond(from, x)
	p.all = p.e.reduce(p.describe(tally{rounds: 1, active: uint64(active)}, nil))
	p.e.report(p.all, sync)
	if p.all.active > d.waiting*2/3 {
		d.light = nil
	}
	d.from, d.waiting = math.Inf(1), p.all.active
}

// pullBeyond returns the number of owned vertices that an edge left out at a distance of from or more could help.
func (p *Paths[D]) pullBeyond(from float64, x []D) (active int) {
	first, count := p.e.owned()
	in, own, beyond := p.e.In, p.distances.own(), from+p.deferral.heavy
	for lo := 0; lo < count; lo += batch {
		n := 0
		for i, distance := range own[lo:min(lo+batch, count)] {
			p.vertices[n], p.values[n] = first+uint32(lo+i), distance
			keep := min(in.Degree(lo+i), 1)
			if float64(distance) <= beyond {
				keep = 0
			}
			n += keep
		}
		p.pullBlock(n, from, x)
		active += n
	}
	return active
}

// pullBlock reads x only for the few edges whose weight gives them a chance. It may
// read a distance while its owner lowers it: either value is the weight of a
// path, and the owner will relax the new one.
//
//go:norace
func (p *Paths[D]) pullBlock(n int, from float64, x []D) {
	first, _ := p.e.owned()
	in, chances := p.e.In, p.chances[:0]
	for i, v := range p.vertices[:n] {
		lo, hi := in.Offsets[v-first], in.Offsets[v-first+1]
		chances = grow(p.e, chances, int(hi-lo))
		if distance := float64(p.values[i]); in.Wide != nil {
			chances = appendChances(chances, v, in.Targets[lo:hi], in.Wide[lo:hi], p.deferral.heavy, from, distance)
		} else {
			chances = appendChances(chances, v, in.Targets[lo:hi], in.Narrow[lo:hi], p.deferral.heavy, from, distance)
		}
	}
	for i := range chances {
		chances[i].weight += float64(x[chances[i].from])
	}
	for _, c := range chances {
		if c.weight < float64(p.distances.home[c.to]) {
			p.distances.home[c.to] = D(c.weight)
			p.buckets.push([]pair[D]{{c.to, D(c.weight)}})
		}
	}
	p.chances = chances
}

// chance is an edge that may shorten a path.
type chance struct {
	from, to uint32
	weight   float64
}

func appendChances[W float32 | float64](chances []chance, v uint32, sources []uint32, weights []W, heavy, from, distance float64) []chance {
	n, room := len(chances), chances[:cap(chances)]
	for i, u := range sources {
		weight, deferred, helps := float64(weights[i]), 0, 0
		room[n] = chance{u, v, weight}
		if weight > heavy {
			deferred = 1
		}
		if from+weight < distance {
			helps = 1
		}
		n += deferred & helps
	}
	return room[:n]
}
