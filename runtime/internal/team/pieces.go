package team

import (
	"iter"
	"sync/atomic"
)

// LeastCrew is the number of a worker's threads from which it pays to share out work that could hold up a round.
const LeastCrew = 4

// A ticketRoll numbers the pieces of all of a worker's pools, one pool after
// another. So a thread can begin the next pool while others finish the last.
type ticketRoll struct {
	_    [64]byte
	next atomic.Uint64
	_    [64]byte
}

// take returns an unused ticket in [lo, hi), if there is one. It passes over
// earlier tickets, which are left when a thread breaks off a pool.
func (r *ticketRoll) take(lo, hi uint64) (ticket uint64, ok bool) {
	for {
		next := r.next.Load()
		ticket = max(next, lo)
		if ticket >= hi {
			return 0, false
		}
		if r.next.CompareAndSwap(next, ticket+1) {
			return ticket, true
		}
	}
}

// Pieces is a common pool of work. It gives each number in [0, n) to one thread
// of this worker, in ascending order, as they come for more. All threads of the
// worker must range over it once, with the same n. It waits for none of them, so
// only after a barrier are all pieces done. The loop's body must not be collective.
// If any thread breaks out of the loop, the pieces that are left may go to none.
func (t *Thread) Pieces(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		pool := t.openPool(n)
		for {
			piece, ok := pool.next()
			if !ok || !yield(piece) {
				break
			}
		}
		pool.close()
	}
}

// pool is a thread's hold on the tickets of one call of Pieces.
type pool struct {
	t      *Thread
	lo, hi uint64
}

func (t *Thread) openPool(n int) pool {
	p := pool{t, t.tickets, t.tickets + uint64(max(n, 0))}
	t.tickets = p.hi
	if t.watch.clock != nil {
		t.watch.clock.EnterPool()
	}
	return p
}

func (p pool) next() (piece int, ok bool) {
	ticket, ok := p.t.worker.roll.take(p.lo, p.hi)
	if ok && p.t.watch.clock != nil {
		p.t.watch.clock.NextPiece()
	}
	return int(ticket - p.lo), ok
}

func (p pool) close() {
	if p.t.watch.clock != nil {
		p.t.watch.clock.LeavePool()
	}
}
