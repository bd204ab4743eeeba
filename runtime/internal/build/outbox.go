package build

import "github.com/numagraph/numagraph/runtime/internal/team"

// outbox collects any number of items by destination thread.
type outbox[T any] [][]T

// newOutbox leaves room after the slice headers, which change with every item,
// so that no other thread's lie on the same cache line.
func newOutbox[T any](t *team.Thread) outbox[T] { return make(outbox[T], t.Size, t.Size+8) }

// exchange sends the items off and empties the outbox.
func (o outbox[T]) exchange(t *team.Thread, deliver func(from int, items []T)) {
	team.AllToAll(t, o, deliver)
	for to := range o {
		// Another core has read these lines. Clearing takes them back many at a
		// time, where writing the next items would wait for each.
		if to != t.ID {
			clear(o[to])
		}
		o[to] = o[to][:0]
	}
}

// A waveBox is an outbox for one wave at a time. The items of all destinations lie end
// to end, so it takes the same memory however unevenly they are spread. To fill it, count
// each destination's items in next, call arrange, and put each item at its destination's next.
type waveBox[T any] struct {
	room  []T
	next  []int
	parts outbox[T]

	memory *team.Array[T]
}

// newWaveBox returns a box for so many items.
func newWaveBox[T any](t *team.Thread, items int) *waveBox[T] {
	memory := team.Reserve[T](t, items)
	return &waveBox[T]{memory.Items, make([]int, t.Size, t.Size+8), newOutbox[T](t), memory}
}

// arrange turns the counts into the places at which the destinations' items start.
func (b *waveBox[T]) arrange() {
	start := 0
	for to, count := range b.next {
		b.next[to], start = start, start+count
	}
}

// exchange sends the items off and empties the box. It is collective.
func (b *waveBox[T]) exchange(t *team.Thread, deliver func(from int, items []T)) {
	start := 0
	for to, end := range b.next {
		b.parts[to], start = b.room[start:end], end
	}
	clear(b.next)
	b.parts.exchange(t, deliver)
}

func (b *waveBox[T]) free() { b.memory.Free() }
