package frontier

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
)

// Paths lowers the distances from a source, a bucket at a time.
type Paths[D spmv.Distance] struct {
	e         *Engine
	distances *Mirror[D]
	deferral  deferral
	unreached D
	buckets   *buckets[D]
	post      *post[pair[D]]
	all       tally
	sync      bool
	result    []float64
	chances   []chance

	// A block of the frontier with its distances, and a batch of what its edges offer.
	vertices [batch]uint32
	values   [batch]D
	targets  [batch + 2*spmv.Slack]uint32
	sums     [batch + 2*spmv.Slack]D
}

// A thread need not wait for the others before it relaxes more: at worst it does
// work that a later offer makes vain. These bound that risk, in edges per round.
const (
	// fusedEdges is for the current bucket, which refills (bucket fusion, Zhang et al., 2020).
	fusedEdges = 1 << 14
	// aheadEdges is for later buckets. It carries a thread along a path.
	aheadEdges = 1 << 9
)

// NewPaths starts from source, with buckets of width delta; unreached is D's
// largest value. Negative weights need an infinite delta. It is collective.
func NewPaths[D spmv.Distance](e *Engine, w *Weights, source uint32, delta float64, unreached D) *Paths[D] {
	p := &Paths[D]{e: e, unreached: unreached, distances: newMirror[D](e, 1), buckets: newBuckets[D](e, delta)}
	p.deferral = newDeferral(e, w, delta)
	p.distances.reset(unreached)
	p.post = newPost(e, p.deliver)
	if e.Layout.Owner(source) == e.Team.ID {
		p.distances.home[source] = 0
		p.buckets.push([]pair[D]{{source, 0}})
	}
	p.all = e.reduce(p.describe(tally{}, nil))
	return p
}

// Relax runs a round, in which at least the vertices of the lowest bucket offer
// their distances along their edges. It reports whether any are left. It is collective.
func (p *Paths[D]) Relax() bool {
	if p.all.least == none {
		return false
	}
	current := p.all.least
	p.buckets.advance(current)
	p.sync = p.e.sync(p.all.size)
	x := p.distances.at(p.sync)
	p.e.Team.Enter(team.Combine)
	own := tally{rounds: 1}
	for edges := 0; ; {
		key, size := p.buckets.first()
		if key == current && edges > 0 && edges+size >= fusedEdges || key != current && (edges+size >= aheadEdges || !p.buckets.near(key)) {
			break
		}
		active, relaxed := p.relaxBucket(key, x)
		own.active, edges = own.active+uint64(active), edges+relaxed+1
	}
	p.all = p.post.exchange(p.sync, p.describe(own, x))
	p.e.report(p.all, p.sync)
	p.catchUp()
	return p.all.least != none
}

// relaxBucket skips the entries whose vertex has since got a lower distance.
func (p *Paths[D]) relaxBucket(key uint64, x []D) (active, edges int) {
	n := 0
	for _, chunk := range p.buckets.detach(p.buckets.slot(key)) {
		if n+len(chunk) > len(p.vertices) {
			active, edges, n = active+n, edges+p.relaxBlock(n, x), 0
		}
		for i, entry := range chunk {
			p.vertices[n+i] = entry.index
		}
		spmv.Prefetch(p.distances.home, p.vertices[n:n+len(chunk)])
		n += keepCurrent(chunk, p.distances.home, p.vertices[n:], p.values[n:])
		p.buckets.recycle(chunk)
	}
	return active + n, edges + p.relaxBlock(n, x)
}

// keepCurrent may read a distance while another thread lowers it; that thread then sends a new entry.
//
//go:norace
func keepCurrent[D spmv.Distance](entries []pair[D], distances []D, vertices []uint32, values []D) (n int) {
	for _, entry := range entries {
		vertices[n], values[n] = entry.index, entry.value
		keep := 0
		if distances[entry.index] == entry.value {
			keep = 1
		}
		n += keep
	}
	return n
}

func (p *Paths[D]) relaxBlock(n int, x []D) (edges int) {
	k, layout := p.e.Kernel, p.e.Layout
	for walk := (spmv.Walk{Rows: p.e.rows(p.lists(p.values[:n]), p.vertices[:n])}); !walk.Done(); {
		if p.deferral.defers() && walk.Lists == p.e.Out {
			return edges + p.relaxBlock(n, x) // a block of hubs may hold most of the graph
		}
		offers := spmv.ExpandPlus(k, &walk, p.values[:n], p.targets[:batch+spmv.Slack], p.sums[:])
		edges, p.deferral.before = edges+offers, p.deferral.before-offers
		targets := p.targets[:spmv.KeepLower(k, x, p.targets[:offers], p.sums[:])]
		spmv.Prefetch(x, targets)
		for i, v := range targets {
			if lower(&x[v], p.sums[i]) {
				p.post.add(layout.Owner(v), pair[D]{v, p.sums[i]})
			}
		}
		p.post.deliverOwn()
	}
	return edges
}

// deliver puts offers into the buckets, after applying those that were made to an outbox.
func (p *Paths[D]) deliver(from int, offers []pair[D]) {
	if p.distances.reaches(p.sync, from) {
		p.buckets.push(offers)
		return
	}
	for i, offer := range offers {
		if lower(&p.distances.home[offer.index], offer.value) {
			p.buckets.push(offers[i : i+1])
		}
	}
}

// describe adds the lowest bucket to a tally, counting what the thread has for
// others. Of the offers to one vertex in a sync round, it keeps only the outbox's best.
func (p *Paths[D]) describe(own tally, x []D) tally {
	key, size := p.buckets.first()
	own.least, own.size = key, uint64(size)
	for _, to := range p.post.filled {
		box, kept := p.post.boxes[to], 0
		for _, offer := range box {
			if p.sync && load(&x[offer.index]) != offer.value {
				continue
			}
			box[kept] = offer
			kept++
			if key := p.buckets.keyOf(float64(offer.value)); key <= own.least {
				if key < own.least {
					own.least, own.size = key, 0
				}
				own.size++
			}
		}
		p.post.boxes[to] = box[:kept]
	}
	return own
}

// Distances returns the distances so far by owned vertex, +Inf where there is
// none, until the next call. While Relax has work left, a barrier must come
// between it and the next round.
func (p *Paths[D]) Distances() []float64 {
	_, count := p.e.owned()
	if p.result == nil {
		p.result = take[float64](p.e, Own, count)
	}
	for i, distance := range p.distances.own()[:count] {
		bits := math.Float64bits(float64(distance))
		if distance == p.unreached {
			bits = math.Float64bits(math.Inf(1))
		}
		p.result[i] = math.Float64frombits(bits)
	}
	return p.result
}
