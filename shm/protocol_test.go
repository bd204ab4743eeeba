package shm

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"
)

// playBothWays plays seeded scenes in processes and in goroutines.
func playBothWays(t *testing.T, count int, draw func(*rand.Rand) scene) {
	random := rand.New(rand.NewPCG(1, 1))
	for range count {
		s := draw(random)
		s.Seed, s.Spin = random.Uint64(), random.IntN(2) == 0
		if err := errors.Join(s.inProcesses(), s.inGoroutines()); err != nil {
			t.Fatalf("%+v: %v", s, err)
		}
	}
}

func TestStreamsArriveWhole(t *testing.T) {
	capacities := []int{1, 2, 7, 64, 1000, 4096}
	next := 0
	playBothWays(t, 3*len(capacities), func(r *rand.Rand) scene {
		capacity, slow := capacities[next/3], next%3-1
		next++
		return scene{Play: "stream", Parties: 2, Capacity: capacity, Length: 150*capacity + r.IntN(99), Piece: 2 * capacity, Slow: slow}
	})
}

func TestTwoLevelBarrierOrdersWrites(t *testing.T) {
	playBothWays(t, 10, func(r *rand.Rand) scene {
		return scene{Play: "barrier", Parties: 1 + r.IntN(6), Threads: 1 + r.IntN(4), Rounds: 200, Slow: r.IntN(3) - 1}
	})
}

func TestAbortEndsEveryWait(t *testing.T) {
	playBothWays(t, 4, func(r *rand.Rand) scene { return scene{Play: "abort", Parties: 3 + r.IntN(3)} })
}

func TestRingBehavesLikeBoundedQueue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 40).Draw(t, "capacity")
		guarded := Bytes(make([]uint64, RingSize(capacity)/8+2))
		mem := guarded[:RingSize(capacity)]
		// Old enough that a 32-bit cursor would wrap during the test.
		age := uint64(1<<32 - rapid.IntRange(0, 100).Draw(t, "before wrap"))
		View[ringCursors](mem)[0].written.Store(age)
		View[ringCursors](mem)[0].read.Store(age)
		writer, reader := NewRing(mem), NewRing(mem)
		var queue bytes.Buffer
		t.Repeat(map[string]func(*rapid.T){
			"write": func(t *rapid.T) {
				p := rapid.SliceOfN(rapid.Byte(), 0, 50).Draw(t, "data")
				want := min(len(p), capacity-queue.Len())
				if n := writer.Write(p); n != want {
					t.Fatalf("wrote %d bytes, want %d", n, want)
				}
				queue.Write(p[:want])
			},
			"read": func(t *rapid.T) {
				p := make([]byte, rapid.IntRange(0, 50).Draw(t, "length"))
				if got, want := p[:reader.Read(p)], queue.Next(len(p)); !bytes.Equal(got, want) {
					t.Fatalf("read %v, want %v", got, want)
				}
			},
			"reopen": func(*rapid.T) { writer, reader = NewRing(mem), NewRing(mem) },
		})
		if len(bytes.Trim(guarded[len(mem):], "\x00")) > 0 {
			t.Fatal("the ring wrote past its memory")
		}
	})
}

// A sleeper's timeout would hide a lost ring from the other tests.
func TestRingAfterArmingStopsTheSleep(t *testing.T) {
	bell := NewBell(make([]byte, BellSize))
	for range 3 {
		word := bell.arm()
		bell.Ring()
		if bell.arm() == word {
			t.Fatal("a second sleeper restored the word on which the first is about to sleep")
		}
		bell.Ring()
	}
	quiet := bell.word.Load()
	if bell.Ring(); bell.word.Load() != quiet {
		t.Error("ringing with nobody asleep wrote to the bell")
	}
}

func TestFailureOfLastAbortsTheOthers(t *testing.T) {
	abort, barrier := NewAbort(make([]byte, AbortSize)), NewBarrier(make([]byte, BarrierSize), 3)
	failure := errors.New("lost the other workers")
	var failed, aborted atomic.Int32
	_ = together(3, func(int) error {
		switch barrier.Wait(NewWaiter(abort, false), func() error { return failure }) {
		case failure:
			failed.Add(1)
		case ErrAborted:
			aborted.Add(1)
		}
		return nil
	})
	if failed.Load() != 1 || aborted.Load() != 2 {
		t.Errorf("%d parties got the failure and %d the abort, want 1 and 2", failed.Load(), aborted.Load())
	}
}

func TestWaitingAllocatesNothing(t *testing.T) {
	const rounds = 200
	abort, barrier := NewAbort(make([]byte, AbortSize)), NewBarrier(make([]byte, BarrierSize), 2)
	defer abort.Raise()
	go func() {
		for waiter := NewWaiter(abort, false); barrier.Wait(waiter, nil) == nil; {
		}
	}()
	waiter := NewWaiter(abort, true)
	if n := testing.AllocsPerRun(rounds, func() { _ = barrier.Wait(waiter, nil) }); n != 0 {
		t.Errorf("a barrier allocates %v times", n)
	}
}
