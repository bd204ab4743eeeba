package runtime

import (
	"github.com/numagraph/numagraph/runtime/internal/frontier"
	"github.com/numagraph/numagraph/tiling"
)

// Mail carries records to the threads that own their vertices, in every mode and
// across machines. A record is any value of a fixed size that holds no pointers.
// It arrives as it was sent, so it must name its vertex if the owner is to know it.
type Mail[T any] struct {
	mail   *frontier.Mail[T]
	layout *tiling.Layout
}

// NewMail returns a mail that lasts until the trial ends. It is collective.
func NewMail[T any](t *Thread) *Mail[T] {
	return &Mail[T]{frontier.NewMail[T](t.engine()), t.Layout()}
}

// Send keeps a record for the owner of a vertex, until the next Deliver.
func (m *Mail[T]) Send(vertex uint32, record T) { m.mail.Send(m.layout.Owner(vertex), record) }

// SendAll is Send of records[i] to the owner of vertices[i], and faster than a loop of those.
func (m *Mail[T]) SendAll(vertices []uint32, records []T) { m.mail.SendAll(vertices, records) }

// SendToSegment is Send to the thread with the given [Thread.Segment], for a
// program that deals out things of its own.
func (m *Mail[T]) SendToSegment(segment int, record T) { m.mail.Send(segment, record) }

// Deliver returns the records that were sent to this thread, in any order, and the
// number that all threads sent. The caller may change them, and may Send while it
// reads them; the next Deliver overwrites them. Memory grows with the largest
// delivery, so send a record per edge in several. It is collective, and a barrier.
func (m *Mail[T]) Deliver() (records []T, total int) { return m.mail.Deliver() }
