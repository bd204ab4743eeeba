package ingest

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// dictionary gives each id that a worker meets a handle: the id's index in its
// shard, times the number of shards, plus the shard. Threads sort a batch by
// shard and then hold each lock for a whole run of look-ups.
type dictionary struct {
	shards    []shard
	shardBits int
	named     bool
	// Random seeds keep any one file from being slow every time.
	salt uint64
	seed maphash.Seed
}

type shard struct {
	sync.Mutex
	slots *team.Array[slot] // open addressing, at most half full
	ids   resultfile.IDs
	_     [64]byte
}

// A slot's key is a number, a short name itself, or a long name's hash.
type slot struct {
	key   uint64
	place uint32 // one more than the index in ids; 0 in a free slot
}

const (
	slotBytes  = 16
	firstSlots = 64
	shortName  = 7 // bytes that fit a key beside their count
	longName   = 1 << 63
)

func newDictionary(threads int, named bool) *dictionary {
	d := &dictionary{shardBits: bits.Len(uint(4*threads - 1)), named: named, salt: rand.Uint64(), seed: maphash.MakeSeed()}
	d.shards = make([]shard, 1<<d.shardBits)
	for i := range d.shards {
		d.shards[i].ids.Named = named
	}
	return d
}

// hash picks the shard by its high bits and the slot by its low ones.
func (d *dictionary) hash(key uint64) uint64 {
	x := (key ^ d.salt) * 0x9e3779b97f4a7c15
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

func (d *dictionary) key(name []byte) uint64 {
	if len(name) > shortName {
		return maphash.Bytes(d.seed, name) | longName
	}
	word := [8]byte{shortName: byte(len(name))}
	copy(word[:], name)
	return binary.LittleEndian.Uint64(word[:])
}

// interner is one thread's way into the dictionary. None of its methods is collective.
type interner struct {
	*dictionary
	t       *team.Thread
	handles [2][]uint64
	hashes  []uint64
	order   []int32  // the batch's positions, by shard
	ends    []int    // by shard: where its run in order ends
	growth  int      // bytes that the dictionary has gained through this interner
	found   []uint64 // for warm
}

func newInterner(t *team.Thread, d *dictionary) *interner {
	const most = 2 * graphfile.BatchSize
	return &interner{
		dictionary: d, t: t, handles: [2][]uint64{make([]uint64, most), make([]uint64, most)},
		hashes: make([]uint64, most), found: make([]uint64, most), order: make([]int32, most), ends: make([]int, len(d.shards)),
	}
}

func (in *interner) takeGrowth() (bytes int) {
	bytes, in.growth = in.growth, 0
	return bytes
}

// numbers replaces ids by their handles.
func (in *interner) numbers(ids []uint64) { in.intern(ids, nil) }

// names returns the handles of names, in the first or the second of two buffers.
func (in *interner) names(names [][]byte, buffer int) []uint64 {
	keys := in.handles[buffer][:len(names)]
	for i, name := range names {
		keys[i] = in.key(name)
	}
	in.intern(keys, names)
	return keys
}

func (in *interner) intern(keys []uint64, names [][]byte) {
	if len(keys) == 0 {
		return
	}
	in.sortByShard(keys)
	// Each thread starts at a shard of its own, so they seldom meet.
	for step := range in.shards {
		s, start := (step+in.t.Index*len(in.shards)/in.t.Threads)%len(in.shards), 0
		if s > 0 {
			start = in.ends[s-1]
		}
		if run := in.order[start:in.ends[s]]; len(run) > 0 {
			in.internRun(s, run, keys, names)
		}
	}
}

func (in *interner) sortByShard(keys []uint64) {
	shift := 64 - in.shardBits
	clear(in.ends)
	for i, key := range keys {
		in.hashes[i] = in.hash(key)
		in.ends[in.hashes[i]>>shift]++
	}
	start := 0
	for s, count := range in.ends {
		in.ends[s], start = start, start+count
	}
	for i, hash := range in.hashes[:len(keys)] {
		in.order[in.ends[hash>>shift]] = int32(i)
		in.ends[hash>>shift]++
	}
}

func (in *interner) internRun(s int, run []int32, keys []uint64, names [][]byte) {
	sh := &in.shards[s]
	sh.Lock()
	defer sh.Unlock() // a failure unwinds the thread
	in.makeRoom(sh, sh.ids.Len()+len(run))
	slots, before := sh.slots.Items, sh.ids.Len()*8+len(sh.ids.Text)
	mask := uint64(len(slots) - 1)
	in.warm(sh, run)
	for _, i := range run {
		key, at := keys[i], in.hashes[i]&mask
		compare := names != nil && key >= longName
		for slots[at].place != 0 && (slots[at].key != key || compare && !bytes.Equal(sh.ids.Name(int(slots[at].place-1)), names[i])) {
			at = (at + 1) & mask
		}
		if slots[at].place == 0 {
			if names != nil {
				sh.ids.AddName(names[i])
			} else {
				sh.ids.Words = append(sh.ids.Words, key)
			}
			slots[at] = slot{key, uint32(sh.ids.Len())}
		}
		keys[i] = uint64(slots[at].place-1)<<in.shardBits | uint64(s)
	}
	// Ranking holds every id three times over.
	in.growth += 3 * (sh.ids.Len()*8 + len(sh.ids.Text) - before)
}

// warm loads what the run's look-ups will most likely read. Its loops have no
// branch to mispredict, so their cache misses overlap.
func (in *interner) warm(sh *shard, run []int32) {
	slots, ends, text := sh.slots.Items, sh.ids.Words, sh.ids.Text
	found, mask := in.found[:len(run)], uint64(len(slots)-1)
	for k, i := range run {
		found[k] = uint64(slots[in.hashes[i]&mask].place)
	}
	if len(text) == 0 {
		return
	}
	for k, place := range found {
		found[k] = ends[max(place, 1)-1]
	}
	for k, end := range found {
		found[k] = uint64(text[max(end, 1)-1])
	}
}

func (in *interner) makeRoom(sh *shard, ids int) {
	old := sh.slots
	if ids > math.MaxUint32>>in.shardBits {
		in.t.Fail(errTooManyVertices)
	}
	if old != nil && 2*ids <= len(old.Items) {
		return
	}
	sh.slots = team.Alloc[slot](in.t, max(firstSlots, 1<<bits.Len(uint(2*ids))))
	slots := sh.slots.Items
	in.growth += len(slots) * slotBytes
	if old == nil {
		return
	}
	mask := uint64(len(slots) - 1)
	for _, entry := range old.Items {
		if entry.place != 0 {
			at := in.hash(entry.key) & mask
			for slots[at].place != 0 {
				at = (at + 1) & mask
			}
			slots[at] = entry
		}
	}
	in.growth -= len(old.Items) * slotBytes
	old.Free()
}

var errTooManyVertices = fault.Inputf("the graph has more vertices than the limit of %d", uint64(graphfile.MaxVertices))
