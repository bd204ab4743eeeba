package ingest

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// samplesPerShard gives each thread some 100 samples, enough for ranges within a third of equal.
const samplesPerShard = 24

// rank sorts the ids of all workers' dictionaries, which it empties. It returns
// them as labels, and the ordinal of each of this worker's handles.
func (d *dictionary) rank(t *team.Thread) (*Labels, team.Common[uint32]) {
	t.Meet()
	longest := 0
	for s := range d.shards {
		longest = max(longest, d.shards[s].ids.Len())
	}
	splitters := d.splitters(t)
	out, handles := emptyLists(t.Size, d.named), make([][]uint32, t.Size)
	for s := t.Index; s < len(d.shards); s += t.Threads {
		sh := &d.shards[s]
		sh.slots.Free()
		for i := range sh.ids.Len() {
			to := countUpTo(splitters, &sh.ids, i)
			out[to].Add(&sh.ids, i)
			handles[to] = append(handles[to], uint32(i<<d.shardBits|s))
		}
		sh.ids = resultfile.IDs{}
	}
	arrived, senders := exchangeIDs(t, out)
	own, ranks := distinct(&arrived)
	if t.Sum(uint64(own.Len())) > graphfile.MaxVertices {
		t.Fail(errTooManyVertices)
	}
	labels := Listing(t, own)
	for i := range ranks {
		ranks[i] += labels.starts[t.ID]
	}
	ordinals := team.PerWorker[uint32](t, longest<<d.shardBits)
	team.AllToAll(t, split(ranks, senders), func(from int, answers []uint32) {
		for i, ordinal := range answers {
			ordinals.Items[handles[from][i]] = ordinal
		}
	})
	t.TrimRoutes()
	t.Meet()
	return labels, ordinals
}

// splitters returns the ids that cut all ids into one range per thread.
func (d *dictionary) splitters(t *team.Thread) *resultfile.IDs {
	samples := resultfile.IDs{Named: d.named}
	for s := t.Index; s < len(d.shards); s += t.Threads {
		ids := &d.shards[s].ids
		// Shards of a sorted file look alike, so each starts its steps elsewhere.
		step := ids.Len()/samplesPerShard + 1
		for i := step * s / len(d.shards); i < ids.Len(); i += step {
			samples.Add(ids, i)
		}
	}
	all := gatherIDs(t, &samples)
	return team.Share(t, func() *resultfile.IDs {
		sorted, _ := distinct(all)
		splitters := &resultfile.IDs{Named: d.named}
		for i := 1; i < t.Size && sorted.Len() > 0; i++ {
			splitters.Add(&sorted, i*sorted.Len()/t.Size)
		}
		return splitters
	})
}

// distinct returns the ids in ascending order without repeats, and where each went.
func distinct(ids *resultfile.IDs) (sorted resultfile.IDs, ranks []uint32) {
	type entry struct {
		prefix uint64
		index  int
	}
	entries, shared := make([]entry, ids.Len()), commonPrefix(ids)
	for i, word := range ids.Words {
		if ids.Named {
			var prefix [8]byte
			copy(prefix[:], ids.Name(i)[shared:])
			word = binary.BigEndian.Uint64(prefix[:])
		}
		entries[i] = entry{word, i}
	}
	order := func(a, b entry) int {
		if a.prefix != b.prefix || !ids.Named {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return bytes.Compare(ids.Name(a.index), ids.Name(b.index))
	}
	slices.SortFunc(entries, order)
	sorted = resultfile.IDs{Named: ids.Named, Words: make([]uint64, 0, ids.Len()), Text: make([]byte, 0, len(ids.Text))}
	ranks = make([]uint32, ids.Len())
	for i, e := range entries {
		if i == 0 || order(entries[i-1], e) != 0 {
			sorted.Add(ids, e.index)
		}
		ranks[e.index] = uint32(sorted.Len() - 1)
	}
	return sorted, ranks
}

// commonPrefix returns how many bytes all names start with, as URLs do.
func commonPrefix(ids *resultfile.IDs) int {
	if !ids.Named || ids.Len() == 0 {
		return 0
	}
	prefix := ids.Name(0)
	for i := range ids.Len() {
		for !bytes.HasPrefix(ids.Name(i), prefix) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	return len(prefix)
}
