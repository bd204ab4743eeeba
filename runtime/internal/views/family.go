package views

import (
	"reflect"
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// A family is one build of the graph and all that has been derived from it. Its
// members share a numbering of the vertices, and are dropped together.
type family struct {
	meaning meaning
	purpose build.Purpose
	// anySign says that the weights come from a prepared file, and were let in whatever their sign.
	anySign bool
	lists   *build.Graph
	// The first member holds the memory of the lists.
	members  []*member
	requests map[reflect.Type]int
}

// A member is one value that a family keeps.
type member struct {
	key, value any
	account    team.Account
	bytes      uint64 // an estimate, for all workers; 0 for what is small
	epoch      uint64 // in which it was begun
}

func (f *family) bytes() (sum uint64) {
	for _, m := range f.members {
		sum += m.bytes
	}
	return sum
}

func (f *family) find(key any) *member {
	for _, m := range f.members {
		if m.key == key {
			return m
		}
	}
	return nil
}

// add enters a member before its value is made, so that Recover finds its memory
// even if making it fails.
func (g *Graph) add(f *family, key any, bytes uint64) *member {
	m := &member{key: key, bytes: bytes, epoch: g.epoch}
	f.members = append(f.members, m)
	return m
}

// keep returns the family's value for the key, and makes it if there is none.
func keep[V any](g *Graph, f *family, key any, bytes uint64, create func() V) V {
	m := f.find(key)
	if m == nil {
		m = g.add(f, key, bytes)
		g.scratch.Lasting(&m.account, func() { m.value = create() })
	}
	value, _ := m.value.(V) // a nil interface has no type to assert
	return value
}

func (g *Graph) drop(f *family) {
	for _, m := range f.members {
		m.account.Free()
	}
	g.families = slices.DeleteFunc(g.families, func(other *family) bool { return other == f })
}

// Settle is a barrier after which a failure no longer costs the views built so far.
func (g *Graph) Settle() {
	g.t.Barrier()
	g.epoch++
}

// Recover follows a failed run, which may have left a view complete on one thread
// and half built on another. A thread that got past a Settle proves that all had
// reached it, so what was begun before that one stays, and the rest is dropped.
func (g *Graph) Recover() {
	g.epoch = g.t.Max(g.epoch)
	g.weightsAreNumbers, g.weightsNotNegative = false, false
	unsettled := func(m *member) bool { return m.epoch == g.epoch }
	for _, f := range slices.Clone(g.families) {
		if unsettled(f.members[0]) {
			g.drop(f)
			continue
		}
		for _, m := range f.members {
			if unsettled(m) {
				m.account.Free()
			}
		}
		f.members = slices.DeleteFunc(f.members, unsettled)
		f.requests = nil // the threads may have counted differently
	}
}

// Close gives back every view. All threads must do so together, while none uses one.
func (g *Graph) Close() {
	for len(g.families) > 0 {
		g.drop(g.families[0])
	}
	if g.file != nil {
		g.file.Close()
	}
}
