package frontier

import (
	"sync/atomic"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
)

// A post carries items to the threads that they are for. T holds no pointers.
type post[T any] struct {
	e *Engine
	// boxes holds the items by receiver; filled lists the receivers that have some,
	// so that a round does not visit every thread's box.
	boxes  [][]T
	filled []int
	// inboxes serves async rounds. A thread's part has two halves, used in turn,
	// so that senders fill one while the owner may still be emptying the other.
	inboxes []byte
	turn    int
	// deliver is given what arrives. In an async round from is not known.
	deliver func(from int, items []T)
}

// counterBytes is the cache line that leads an inbox, and counts the items offered to it.
const counterBytes = 64

// newPost is collective, and a barrier must follow it.
func newPost[T any](e *Engine, deliver func(from int, items []T)) *post[T] {
	p := &post[T]{e: e, boxes: make([][]T, e.Team.Size), filled: make([]int, 0, e.Team.Size), deliver: deliver}
	if e.SyncFrom == 0 {
		return p
	}
	// Rounds are few on a small graph, so its inboxes can be roomier.
	perVertex := min(max(2, 1<<18/max(1, e.Layout.Size())), 16)
	p.inboxes = newStore[byte](e, perVertex*e.Layout.Size()).home
	if _, count := e.owned(); count > 0 {
		for turn := range 2 {
			offered, _ := p.inbox(e.Team.ID, turn)
			*offered = 0
		}
	}
	return p
}

func (p *post[T]) inbox(owner, turn int) (offered *uint64, items []T) {
	both := part(p.e, owner, p.inboxes)
	half := both[turn*len(both)/2:][:len(both)/2]
	return &shm.View[uint64](half)[0], shm.View[T](half[counterBytes:])
}

// add keeps an item for a thread until the next exchange.
func (p *post[T]) add(to int, item T) {
	box := &p.boxes[to]
	if n := len(*box); n == 0 || n == cap(*box) {
		p.open(to)
	}
	*box = append(*box, item)
}

func (p *post[T]) open(to int) {
	if len(p.boxes[to]) == 0 && to != p.e.Team.ID {
		p.filled = append(p.filled, to)
	}
	p.boxes[to] = grow(p.e, p.boxes[to], 1)
}

// deliverOwn delivers at once what the thread has for itself.
func (p *post[T]) deliverOwn() {
	if id := p.e.Team.ID; len(p.boxes[id]) > 0 {
		p.deliver(id, p.boxes[id])
		p.boxes[id] = p.boxes[id][:0]
	}
}

// exchange ends a round: it reduces the tally, whose items it uses itself, and
// delivers every item. It is collective, and a barrier before the deliveries.
func (p *post[T]) exchange(sync bool, own tally) tally {
	p.e.Team.Enter(team.Broadcast)
	defer p.e.Team.Enter(team.Apply)
	if !sync {
		return p.throughInboxes(own)
	}
	own.items = uint64(len(p.filled))
	all := p.e.reduce(own)
	p.deliverOwn()
	if all.items > 0 {
		team.AllToAll(p.e.Team, p.boxes, p.deliver)
		for _, to := range p.filled {
			p.boxes[to] = p.boxes[to][:0]
		}
		p.filled = p.filled[:0]
	}
	return all
}

// throughInboxes takes one reduce, and one more each time that an inbox overflows.
func (p *post[T]) throughInboxes(own tally) tally {
	own.items = p.offer()
	all := p.e.reduce(own)
	p.deliverOwn()
	p.collect()
	for left := all.items; left > 0; p.collect() {
		left = p.e.Team.Sum(p.offer())
	}
	return all
}

// offer moves what fits into the receivers' inboxes, and returns the number of boxes left over.
func (p *post[T]) offer() uint64 {
	left := p.filled[:0]
	for _, to := range p.filled {
		box := p.boxes[to]
		offered, items := p.inbox(to, p.turn)
		// The reduce that follows publishes the copy to the receiver.
		at := min(int(atomic.AddUint64(offered, uint64(len(box))))-len(box), len(items))
		rest := max(0, len(box)-len(items[at:]))
		copy(items[at:], box[rest:])
		if p.boxes[to] = box[:rest]; rest > 0 {
			left = append(left, to)
		}
	}
	p.filled = left
	return uint64(len(left))
}

func (p *post[T]) collect() {
	if _, count := p.e.owned(); count > 0 {
		if offered, items := p.inbox(p.e.Team.ID, p.turn); *offered > 0 {
			p.deliver(p.e.Team.ID, items[:min(int(*offered), len(items))])
			*offered = 0
		}
	}
	p.turn ^= 1
}
