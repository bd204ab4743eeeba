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

const (
	// counterBytes is the cache line that leads an inbox, and counts the items offered to it.
	counterBytes = 64
	// mostInboxBytes bounds an inbox, and allInboxBytes those of the job. They are there to
	// spare small rounds the barriers of an all-to-all, which a large round does not notice.
	mostInboxBytes, allInboxBytes = 256 << 10, 32 << 20
)

// newPost is collective, and a barrier must follow it.
func newPost[T any](e *Engine, deliver func(from int, items []T)) *post[T] {
	p := &post[T]{e: e, boxes: make([][]T, e.Team.Size), filled: make([]int, 0, e.Team.Size), deliver: deliver}
	if e.SyncFrom == 0 {
		return p
	}
	each := min(16*e.Layout.Size(), allInboxBytes/2) / e.Team.Size
	each = min(each/counterBytes*counterBytes+counterBytes, mostInboxBytes)
	p.inboxes = newStore[byte](e, 2*each*e.Team.Size).home
	for turn := range 2 {
		offered, _ := p.inbox(e.Team.ID, turn)
		*offered = 0
	}
	return p
}

func (p *post[T]) inbox(owner, turn int) (offered *uint64, items []T) {
	each := len(p.inboxes) / (2 * p.e.Team.Size)
	half := p.inboxes[(2*owner+turn)*each:][:each]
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
		p.offer()
	}
	own.items = uint64(len(p.filled))
	all := p.e.reduce(own)
	p.deliverOwn()
	if !sync {
		p.collect()
	}
	if all.items > 0 {
		team.AllToAll(p.e.Team, p.boxes, p.deliver)
		p.drop()
	}
	return all
}

// drop empties the boxes for other threads.
func (p *post[T]) drop() {
	for _, to := range p.filled {
		p.boxes[to] = p.boxes[to][:0]
	}
	p.filled = p.filled[:0]
}

// offer moves what fits into the receivers' inboxes. The rest stays in the boxes.
func (p *post[T]) offer() {
	left := p.filled[:0]
	for _, to := range p.filled {
		box := p.boxes[to]
		offered, items := p.inbox(to, p.turn)
		// The reduce that follows publishes the copy to the receiver.
		at := min(int(atomic.AddUint64(offered, uint64(len(box))))-len(box), len(items))
		rest := max(0, len(box)-len(items[at:]))
		copy(items[at:], box[rest:])
		p.boxes[to] = box[:rest]
		if rest > 0 {
			left = append(left, to)
		}
	}
	p.filled = left
}

// collect delivers what the thread's inbox holds, and turns to its other half.
func (p *post[T]) collect() {
	if offered, items := p.inbox(p.e.Team.ID, p.turn); *offered > 0 {
		p.deliver(p.e.Team.ID, items[:min(int(*offered), len(items))])
		*offered = 0
	}
	p.turn ^= 1
}

// Mail carries records to threads, and gathers those that arrive in one list.
type Mail[T any] struct {
	post    *post[T]
	arrived []T
}

// NewMail is collective.
func NewMail[T any](e *Engine) *Mail[T] {
	m := &Mail[T]{}
	m.post = newPost(e, func(_ int, records []T) {
		m.arrived = append(grow(e, m.arrived, len(records)), records...)
	})
	e.Team.Barrier()
	return m
}

// Send keeps a record for a thread until the next Deliver.
func (m *Mail[T]) Send(thread int, record T) { m.post.add(thread, record) }

// SendAll keeps records[i] for the owner of vertices[i].
func (m *Mail[T]) SendAll(vertices []uint32, records []T) {
	p, layout, boxes := m.post, m.post.e.Layout, m.post.boxes
	for i, record := range records[:len(vertices)] {
		to := layout.Owner(vertices[i])
		box := &boxes[to]
		if n := len(*box); n == 0 || n == cap(*box) {
			p.open(to)
		}
		n := len(*box)
		*box = (*box)[:n+1]
		(*box)[n] = record
	}
}

// Deliver returns this thread's records, and how many all threads sent. It is collective.
func (m *Mail[T]) Deliver() (records []T, total int) {
	p, sent := m.post, 0
	for _, to := range p.filled {
		sent += len(p.boxes[to])
	}
	sent += len(p.boxes[p.e.Team.ID])
	m.arrived = m.arrived[:0]
	all := p.exchange(p.e.SyncFrom == 0, tally{active: uint64(sent)})
	return m.arrived, int(all.active)
}
