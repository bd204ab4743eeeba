package build

import "github.com/numagraph/numagraph/runtime/internal/team"

// A depot is shared memory in which each thread lays out its waves, for their receivers to
// read in place. A thread has two rooms and uses them in turn, so a wave needs one barrier:
// whoever has passed it knows that all have read the wave before.
type depot[T any] struct {
	rooms team.Common[T]
	// bounds holds, for each room, where the items for each thread start, and where the last end.
	bounds    team.Common[uint32]
	roomItems int
	turn      int
}

// fewWaves are not worth the setting up of a depot.
const fewWaves = 8

// newDepot returns rooms for so many items each. It is collective, and needs a team with direct access.
func newDepot[T any](t *team.Thread, items int) *depot[T] {
	const lineItems = 64 // so that no two rooms share a cache line
	items = (items + lineItems - 1) / lineItems * lineItems
	return &depot[T]{rooms: byThread[T](t, 2*items), bounds: byThread[uint32](t, 2*(t.Size+1)), roomItems: items}
}

// byThread returns an array with so many items on the node of each thread.
func byThread[T any](t *team.Thread, each int) team.Common[T] {
	return team.Global[T](t, each*t.Size, func(thread int) (lo, hi int) { return thread * each, (thread + 1) * each })
}

// room returns the one that a thread has for the current wave.
func (d *depot[T]) room(thread int) []T {
	return d.rooms.Items[(2*thread+d.turn)*d.roomItems:][:d.roomItems:d.roomItems]
}

func (d *depot[T]) boundsOf(t *team.Thread, thread int) []uint32 {
	return d.bounds.Items[(2*thread+d.turn)*(t.Size+1):][:t.Size+1]
}

// exchange is team.AllToAll for the items in the thread's room, of which those for
// each receiver have the given end. It returns the room for the next wave.
func (d *depot[T]) exchange(t *team.Thread, ends []int, deliver func(from int, items []T)) []T {
	for to, end := range ends {
		d.boundsOf(t, t.ID)[to+1] = uint32(end)
	}
	t.Barrier()
	for from := range t.Size {
		if bounds := d.boundsOf(t, from)[t.ID:]; bounds[0] < bounds[1] {
			deliver(from, d.room(from)[bounds[0]:bounds[1]])
		}
	}
	d.turn ^= 1
	// As in outbox.exchange, clearing takes back the lines that other cores have read.
	next := d.room(t.ID)
	clear(next[:d.boundsOf(t, t.ID)[t.Size]])
	return next
}

// free is collective.
func (d *depot[T]) free(t *team.Thread) {
	d.rooms.Free(t)
	d.bounds.Free(t)
}
