package team_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/runtime/internal/team/teamtest"
)

// Rings of 64 bytes make every message wrap around and stall.
var shapes = []teamtest.Shape{
	{Workers: 1, Threads: 1},
	{Workers: 1, Threads: 3},
	{Workers: 2, Threads: 1, RingBytes: 64},
	{Workers: 3, Threads: 2, RingBytes: 64},
	{Workers: 3, Threads: 2, Lend: true},
	{Workers: 4, Threads: 3, Apart: true},
}

func onEveryShape(t *testing.T, body func(*team.Thread) error) {
	for _, shape := range shapes {
		if err := teamtest.Run(shape, body); err != nil {
			t.Errorf("%+v: %v", shape, err)
		}
	}
}

// message is what one thread sends to another in a round; every fifth is empty.
func message(round, from, to int) (items []uint32) {
	for i := range (round + 3*from + 7*to) % 5 * (1 + 11*round) {
		items = append(items, uint32(round<<24|from<<18|to<<12|i))
	}
	return items
}

func TestReduceSeesEveryThreadInEveryRound(t *testing.T) {
	onEveryShape(t, func(t *team.Thread) error {
		size := uint64(t.Size)
		for round := range uint64(200) {
			own := round + uint64(t.ID)
			got := [3]uint64{t.Sum(own), t.Min(own), t.Max(own)}
			if want := [3]uint64{round*size + size*(size-1)/2, round, round + size - 1}; got != want {
				return fmt.Errorf("sum, min and max are %v, want %v", got, want)
			}
		}
		return nil
	})
}

func TestAllToAllDeliversInSenderOrder(t *testing.T) {
	onEveryShape(t, func(t *team.Thread) error {
		out := make([][]uint32, t.Size)
		for round := range 12 {
			var got, want []uint32
			for peer := range out {
				out[peer] = message(round, t.ID, peer)
				want = append(want, message(round, peer, t.ID)...)
			}
			team.AllToAll(t, out, func(from int, items []uint32) {
				if int(items[0]>>18&63) == from {
					got = append(got, items...)
				}
			})
			if !slices.Equal(got, want) {
				return fmt.Errorf("round %d: thread %d got %x, want %x", round, t.ID, got, want)
			}
			if round%4 == 3 {
				t.TrimRoutes()
			}
		}
		return nil
	})
}

func TestAllGatherAndReplicate(t *testing.T) {
	onEveryShape(t, func(t *team.Thread) error {
		for id, got := range team.AllGather(t, message(2, t.ID, 0)) {
			if !slices.Equal(got, message(2, id, 0)) {
				return fmt.Errorf("gathered %x from thread %d", got, id)
			}
		}
		all := team.PerWorker[int32](t, 10_007)
		span := func(id int) (int, int) { return team.Portion(len(all.Items), id, t.Size) }
		for i, hi := span(t.ID); i < hi; i++ {
			all.Items[i] = int32(i)
		}
		team.Replicate(t, all.Items, span)
		for i, item := range all.Items {
			if item != int32(i) {
				return fmt.Errorf("replica holds %d at %d", item, i)
			}
		}
		all.Free(t)
		return nil
	})
}

func TestBroadcastReachesTheColumnGroup(t *testing.T) {
	onEveryShape(t, func(t *team.Thread) error {
		box, inboxes, sizes := t.NewBox(4096), make([]team.Inbox, t.Workers), make([]int, t.Workers)
		text := func(round, worker int) string {
			return strings.Repeat(fmt.Sprint(worker, t.Index), (round+worker)%3*70)
		}
		for round := range 6 {
			for worker := range sizes {
				sizes[worker] = len(text(round, worker))
			}
			copy(box.Items, text(round, t.Worker))
			t.Broadcast(box, inboxes, sizes)
			t.Wait()
			for worker, in := range inboxes {
				if worker != t.Worker && string(in.Bytes) != text(round, worker) {
					return fmt.Errorf("round %d: got %q from worker %d", round, in.Bytes, worker)
				}
			}
			t.Barrier()
		}
		return nil
	})
}

func TestSharedMemoryIsSeenByEveryWorker(t *testing.T) {
	onEveryShape(t, func(t *team.Thread) error {
		if !t.Direct() {
			return nil
		}
		global := team.Global[uint64](t, t.Size*1000, func(id int) (int, int) { return id * 1000, id*1000 + 1000 })
		global.Items[t.ID*1000+999] = uint64(t.ID + 1)
		own := team.AllocShared[uint16](t, t.ID)
		for i := range own.Items {
			own.Items[i] = uint16(t.ID)
		}
		peers := team.MapPeers(t, own)
		for id := range t.Size {
			if global.Items[id*1000+999] != uint64(id+1) || !slices.Equal(peers[id], slices.Repeat([]uint16{uint16(id)}, id)) {
				return fmt.Errorf("thread %d misses what thread %d wrote", t.ID, id)
			}
		}
		global.Free(t)
		own.Free()
		return nil
	})
}

func TestAFailureEndsEveryThread(t *testing.T) {
	for _, shape := range shapes {
		err := teamtest.Run(shape, func(t *team.Thread) error {
			if t.ID == t.Size-1 {
				panic("no such luck")
			}
			t.Barrier()
			return errors.New("the barrier let a thread through")
		})
		if err == nil || !strings.Contains(err.Error(), "no such luck") {
			t.Errorf("%+v: got %v, want the panic", shape, err)
		}
		err = teamtest.Run(shape, func(t *team.Thread) error {
			t.Agree(nil, 0)
			t.Agree(fmt.Errorf("%d from last", t.Size-1-t.ID), uint64(t.Size-t.ID))
			return errors.New("Agree returned")
		})
		if err == nil || err.Error() != "0 from last" {
			t.Errorf("%+v: got %v, want the error of least rank", shape, err)
		}
	}
}
