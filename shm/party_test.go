package shm

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A scene is a test in which parties act on common memory. It is played both
// by processes over a heap and by goroutines over a slice, where the race
// detector can follow it.
type scene struct {
	Play    string
	Parties int
	Seed    uint64
	Spin    bool

	Capacity, Length, Piece int // of a ring, of its stream, and of the longest transfer
	Slow                    int // the party that dawdles, or -1
	Threads, Rounds         int // of each party at a barrier
}

// The layout of a scene's memory.
const (
	bellsAt   = AbortSize
	barrierAt = bellsAt + 2*BellSize
	dataAt    = barrierAt + BarrierSize
	sceneSize = dataAt + 1<<16
)

const partyVariable = "SHM_TEST_PARTY"

// role is what a child process is told.
type role struct {
	Scene scene
	Party int
	Block Block
}

func TestMain(m *testing.M) {
	runtime.GOMAXPROCS(32) // more than any scene has threads
	text := os.Getenv(partyVariable)
	if text == "" {
		os.Exit(m.Run())
	}
	if err := actAsChild(text); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func actAsChild(text string) error {
	var r role
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		return err
	}
	heap, err := OpenHeap(os.NewFile(3, "heap"))
	if err != nil {
		return err
	}
	if r.Scene.Play == "limits" {
		return exceedLimits()
	}
	region, err := heap.Map(r.Block)
	if err != nil {
		return err
	}
	return r.Scene.act(r.Party, region.Bytes(), heap)
}

func (s scene) inProcesses() error {
	heap, err := NewHeap()
	if err != nil {
		return err
	}
	defer heap.Close()
	block, err := heap.Reserve(sceneSize)
	if err != nil {
		return err
	}
	return together(s.Parties, func(party int) error {
		text, err := json.Marshal(role{s, party, block})
		if err != nil {
			return err
		}
		child := exec.Command(os.Args[0])
		child.Env = append(os.Environ(), partyVariable+"="+string(text), "GORACE=atexit_sleep_ms=0")
		child.ExtraFiles = []*os.File{heap.File()}
		if out, err := child.CombinedOutput(); err != nil {
			return fmt.Errorf("party %d: %w: %s", party, err, strings.TrimSpace(string(out)))
		}
		return nil
	})
}

func (s scene) inGoroutines() error {
	mem := Bytes(make([]uint64, sceneSize/8))
	return together(s.Parties, func(party int) error { return s.act(party, mem, nil) })
}

func together(n int, do func(i int) error) error {
	errs := make([]error, n)
	var running sync.WaitGroup
	for i := range n {
		running.Go(func() { errs[i] = do(i) })
	}
	running.Wait()
	return errors.Join(errs...)
}

func (s scene) act(party int, mem []byte, heap *Heap) (err error) {
	abort := NewAbort(mem)
	switch s.Play {
	case "stream":
		err = s.stream(party, mem)
	case "barrier":
		err = s.meet(party, mem)
	case "abort":
		err = s.desert(party, mem)
	case "reserve":
		err = s.reserve(party, mem, heap)
	default:
		err = fmt.Errorf("no play %q", s.Play)
	}
	if err != nil {
		abort.Raise()
	}
	return err
}

// stream sends seeded bytes from party 0 to party 1, in pieces of which the
// two sides choose the lengths independently.
func (s scene) stream(party int, mem []byte) error {
	want, got := make([]byte, s.Length), make([]byte, s.Length)
	content := rand.New(rand.NewPCG(s.Seed, 2))
	for i := range want {
		want[i] = byte(content.Uint32())
	}
	ring := NewRing(mem[dataAt:][:RingSize(s.Capacity)])
	move, rest := ring.Write, want
	if party == 1 {
		move, rest = ring.Read, got
	}
	own, other := NewBell(mem[bellsAt+party*BellSize:]), NewBell(mem[bellsAt+(1-party)*BellSize:])
	waiter, random := NewWaiter(NewAbort(mem), s.Spin), rand.New(rand.NewPCG(s.Seed, uint64(party)))
	for len(rest) > 0 {
		piece, n := rest[:min(len(rest), 1+random.IntN(s.Piece))], 0
		if err := waiter.Until(own, func() bool { n = move(piece); return n > 0 }); err != nil {
			return err
		}
		other.Ring()
		rest = rest[n:]
		s.dawdle(party, random)
	}
	if party == 1 && (string(got) != string(want) || ring.Read(got) != 0) {
		return errors.New("the stream arrived changed")
	}
	return nil
}

func (s scene) dawdle(party int, random *rand.Rand) {
	if party == s.Slow && random.IntN(64) == 0 {
		time.Sleep(time.Millisecond)
	}
}

// meet runs a two-level barrier. Before it every thread writes the round's
// number with a plain store; after it every thread must see all those stores.
func (s scene) meet(party int, mem []byte) error {
	outer := NewBarrier(mem[barrierAt:], s.Parties)
	inner := NewBarrier(Bytes(make([]uint64, BarrierSize/8)), s.Threads)
	all, crossings := s.Parties*s.Threads, 0
	return together(s.Threads, func(thread int) error {
		waiter, random := NewWaiter(NewAbort(mem), s.Spin), rand.New(rand.NewPCG(s.Seed, uint64(thread)))
		for round := 1; round <= s.Rounds; round++ {
			slots := View[int](mem[dataAt:])[round%2*all:][:all]
			slots[party*s.Threads+thread] = round
			s.dawdle(party, random)
			if err := inner.Wait(waiter, func() error { crossings++; return outer.Wait(waiter, nil) }); err != nil {
				return err
			}
			for other, seen := range slots {
				if seen != round || crossings != round {
					waiter.abort.Raise()
					return fmt.Errorf("round %d: thread %d is at %d, after %d crossings", round, other, seen, crossings)
				}
			}
		}
		return nil
	})
}

// desert has party 0 abort instead of doing what the others wait for: odd
// parties at a barrier, even ones at a bell that never rings.
func (s scene) desert(party int, mem []byte) error {
	abort, bell, present := NewAbort(mem), NewBell(mem[bellsAt:]), &View[atomic.Int64](mem[dataAt:])[0]
	present.Add(1)
	var err error
	switch waiter := NewWaiter(abort, s.Spin); {
	case party == 0:
		for present.Load() < int64(s.Parties) {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(s.Seed%4) * time.Millisecond)
		abort.Raise()
		return nil
	case party%2 == 1:
		err = NewBarrier(mem[barrierAt:], s.Parties).Wait(waiter, nil)
	default:
		err = waiter.Until(bell, func() bool { return false })
	}
	if !errors.Is(err, ErrAborted) {
		return fmt.Errorf("the wait ended with %v", err)
	}
	return nil
}

// reserve has all parties take blocks at once and sign each. If
// two overlapped, one would find a signature that is not its own.
func (s scene) reserve(party int, mem []byte, heap *Heap) error {
	barrier, waiter := NewBarrier(mem[barrierAt:], s.Parties), NewWaiter(NewAbort(mem), s.Spin)
	if err := barrier.Wait(waiter, nil); err != nil {
		return err
	}
	var held []*Region
	for range s.Rounds {
		block, err := heap.Reserve(pageSize)
		if err != nil {
			return err
		}
		region, err := heap.Map(block)
		if err != nil {
			return err
		}
		View[int](region.Bytes())[0] = party*s.Rounds + len(held)
		held = append(held, region)
	}
	if err := barrier.Wait(waiter, nil); err != nil {
		return err
	}
	for i, region := range held {
		if View[int](region.Bytes())[0] != party*s.Rounds+i {
			return fmt.Errorf("block %d was given out twice", i)
		}
	}
	return nil
}
