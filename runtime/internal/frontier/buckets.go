package frontier

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
	"github.com/numagraph/numagraph/tiling"
)

// Buckets gives each vertex a priority that can only fall, and hands out the
// vertices whose priority has fallen, the lowest bucket first.
type Buckets[D spmv.Distance] struct {
	e          *Engine
	priorities *Mirror[D]
	heap       *heap[D]
	post       *post[pair[D]]

	// Of the current round: what all threads began it with, what this one has done,
	// the mode, and the array on which that mode lowers priorities.
	all, own tally
	work     int
	sync     bool
	x        []D

	// While a round drains ahead, Relax leaves long lists for the next. The two
	// sets take turns, so that siblings can walk the one while the other fills.
	hubs    [2]*hubs[D]
	ahead   bool
	drained bool // in this round

	// A block of the bucket with its priorities, and a batch of what its edges offer.
	vertices [batch]uint32
	values   [batch]D
	targets  [batch + 2*spmv.Slack]uint32
	sums     [batch + 2*spmv.Slack]D
}

// A thread need not wait for the others before it drains more: at worst it does
// work that a later offer makes vain. These bound that risk in a round.
const (
	// roundEdges is for the current bucket, which refills (bucket fusion, Zhang et al.,
	// 2020), and for the first few of many waiting vertices (as in ρ-stepping, Dong et
	// al., 2021). Threads that all reach it have equal work.
	roundEdges = 1 << 14
	// Those are one in firstFew of the thread's waiting vertices.
	firstFew = 4
	// pathEdges is for any later bucket. It carries a thread along a path.
	pathEdges = 1 << 9
)

// NewBuckets gives every vertex the priority blank. It is collective.
func NewBuckets[D spmv.Distance](e *Engine, width float64, blank D) *Buckets[D] {
	b := &Buckets[D]{e: e, priorities: newMirror[D](e, 1), heap: newHeap[D](e, width)}
	b.priorities.blank = blank
	b.post = newPost(e, b.deliver)
	b.hubs = [2]*hubs[D]{newHubs[D](e, true), newHubs[D](e, true)}
	b.Reset()
	return b
}

// Reset empties the buckets and makes all priorities blank. It is collective.
func (b *Buckets[D]) Reset() {
	b.post.drop()
	b.heap.reset()
	b.priorities.Reset()
	b.hubs[0].forget()
	b.e.Team.Barrier()
	b.begin(tally{least: none})
}

// Next ends a round, and reports whether any bucket has vertices. It is collective.
func (b *Buckets[D]) Next() bool {
	all := b.post.exchange(b.sync, b.describe(b.own))
	b.e.report(all, b.sync)
	b.begin(all)
	return all.least != none
}

func (b *Buckets[D]) begin(all tally) {
	b.all, b.own, b.sync = all, tally{rounds: 1}, b.e.sync(all.size)
	b.x, b.drained = b.priorities.at(b.sync), false
}

// Current returns the number of the lowest bucket, as of the last Next.
func (b *Buckets[D]) Current() uint64 { return b.all.least }

// Of returns the number of a priority's bucket.
func (b *Buckets[D]) Of(priority float64) uint64 { return b.heap.keyOf(priority) }

// Drain passes the thread's part of the current bucket to visit, in blocks. While
// there is little work it goes on with what refills that bucket, and if ahead is
// set, with later buckets.
func (b *Buckets[D]) Drain(ahead bool, visit func(vertices []uint32, priorities []D)) {
	current := b.all.least
	if current == none {
		return
	}
	b.heap.advance(current)
	b.e.Team.Enter(team.Combine)
	b.work, b.ahead = 0, ahead
	if !b.drained {
		b.hubs[0], b.hubs[1], b.drained = b.hubs[1], b.hubs[0], true
		b.hubs[0].forget()
		b.hubs[1].walk(b.relaxRows)
	}
	few := b.own.active + uint64(b.heap.size/firstFew)
	if key, _ := b.heap.first(); key == current {
		b.drainBucket(key, visit)
	}
	for key, size := b.heap.first(); b.hasRoom(key, size, few); key, size = b.heap.first() {
		b.drainBucket(key, visit)
		b.work++
	}
	b.ahead = false
}

// hasRoom reports whether the round may take one more bucket, of so many vertices.
func (b *Buckets[D]) hasRoom(key uint64, size int, few uint64) bool {
	switch {
	case key == b.all.least:
		return b.work+size < roundEdges
	case !b.ahead || !b.heap.near(key):
		return false
	case b.own.active+uint64(size) <= few:
		return b.work+size < roundEdges
	}
	return b.work+size < pathEdges
}

// drainBucket skips the entries whose vertex has since got a lower priority.
func (b *Buckets[D]) drainBucket(key uint64, visit func([]uint32, []D)) {
	n := 0
	flush := func() {
		if n > 0 {
			b.own.active += uint64(n)
			visit(b.vertices[:n], b.values[:n])
		}
		n = 0
	}
	for _, chunk := range b.heap.detach(b.heap.slot(key)) {
		if n+len(chunk) > len(b.vertices) {
			flush()
		}
		for i, entry := range chunk {
			b.vertices[n+i] = entry.index
		}
		spmv.Prefetch(b.priorities.home, b.vertices[n:n+len(chunk)])
		n += keepCurrent(chunk, b.priorities.home, b.vertices[n:], b.values[n:])
		b.heap.recycle(chunk)
	}
	flush()
}

// keepCurrent may read a priority while another thread lowers it; that thread then sends a new entry.
//
//go:norace
func keepCurrent[D spmv.Distance](entries []pair[D], priorities []D, vertices []uint32, values []D) (n int) {
	for _, entry := range entries {
		vertices[n], values[n] = entry.index, entry.value
		keep := 0
		if priorities[entry.index] == entry.value {
			keep = 1
		}
		n += keep
	}
	return n
}

// Relax offers, along each edge of the owned vertices, the vertex's value plus the edge's weight.
func (b *Buckets[D]) Relax(lists *tiling.Lists, vertices []uint32, values []D) {
	b.relaxRows(b.e.rows(lists, vertices), values)
}

func (b *Buckets[D]) relaxRows(rows spmv.Rows, values []D) {
	k := b.e.Kernel
	for walk := (spmv.Walk{Rows: rows}); !walk.Done(); {
		offers := spmv.ExpandPlus(k, &walk, values, b.targets[:batch+spmv.Slack], b.sums[:])
		b.work += offers
		kept := spmv.KeepLower(k, b.x, b.targets[:offers], b.sums[:])
		b.Lower(b.targets[:kept], b.sums[:kept])
		if b.ahead {
			b.hubs[0].setAside(&walk, values)
		}
	}
}

// Lower offers priorities to any vertices.
func (b *Buckets[D]) Lower(vertices []uint32, priorities []D) {
	x, layout := b.x, b.e.Layout
	for lo := 0; lo < len(vertices); lo += batch {
		block := vertices[lo:min(lo+batch, len(vertices))]
		spmv.Prefetch(x, block)
		for i, v := range block {
			if priority := priorities[lo+i]; lower(&x[v], priority) {
				b.post.add(layout.Owner(v), pair[D]{v, priority})
			}
		}
		b.post.deliverOwn()
	}
}

// deliver puts offers into the buckets, after applying those that were made to an outbox.
func (b *Buckets[D]) deliver(from int, offers []pair[D]) {
	if b.priorities.reaches(b.sync, from) {
		b.heap.push(offers)
		return
	}
	for i, offer := range offers {
		if lower(&b.priorities.home[offer.index], offer.value) {
			b.heap.push(offers[i : i+1])
		}
	}
}

// describe adds the lowest bucket to a tally, counting what the thread has for
// others. Of the offers to one vertex in a sync round, it keeps only the outbox's best.
func (b *Buckets[D]) describe(own tally) tally {
	key, size := b.heap.first()
	own.least, own.size = key, uint64(size)
	count := func(priority D) {
		key := max(b.heap.keyOf(float64(priority)), b.heap.base)
		if key < own.least {
			own.least, own.size = key, 0
		}
		if key == own.least {
			own.size++
		}
	}
	for _, hub := range *b.hubs[0].own {
		count(hub.value)
	}
	for _, to := range b.post.filled {
		box, kept := b.post.boxes[to], 0
		for _, offer := range box {
			if b.sync && load(&b.x[offer.index]) != offer.value {
				continue
			}
			box[kept] = offer
			kept++
			count(offer.value)
		}
		b.post.boxes[to] = box[:kept]
	}
	return own
}

// Own returns the priorities by owned vertex.
func (b *Buckets[D]) Own() []D {
	_, count := b.e.owned()
	return b.priorities.own()[:count]
}

// All returns the priorities by vertex. It is collective.
func (b *Buckets[D]) All() []D {
	b.e.Team.Barrier() // siblings may still be lowering the worker's array
	return b.priorities.showAll(b.e.SyncFrom == 0)
}
