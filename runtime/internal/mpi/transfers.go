//go:build mpi

package mpi

import (
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/numagraph/numagraph/shm"
)

const (
	// piece is the most that one call moves, since MPI counts in 32 bits.
	piece = 1 << 30
	// A thread that has waited longer than these naps between its tests.
	ownCPUPatience    = 20 * time.Millisecond
	sharedCPUPatience = 200 * time.Microsecond
	nap               = 20 * time.Microsecond
)

// transfers is a set of requests that complete together.
type transfers struct {
	abort    *shm.Abort // nil if nothing ends a wait
	patience time.Duration
	requests []request
	done     int
	pins     runtime.Pinner
}

// start makes one call for each piece of buffer.
func (s *transfers) start(call func(comm, []byte, int) request, c comm, buffer []byte, peer int) {
	for part := range slices.Chunk(buffer, piece) {
		s.pins.Pin(&part[0])
		s.requests = append(s.requests, call(c, part, peer))
	}
}

// gather starts to fill all with every member's own.
func (s *transfers) gather(c comm, own, all []byte) {
	s.pins.Pin(&own[0])
	s.pins.Pin(&all[0])
	s.requests = append(s.requests, c.gather(own, all))
}

func (s *transfers) Poll() error {
	if s.done < len(s.requests) {
		s.done += complete(s.requests[s.done:])
	}
	return nil
}

// Wait tests instead of calling MPI_Waitall, which would ignore an abort and,
// in common implementations, spin however many threads share the CPU.
func (s *transfers) Wait() error {
	for began := time.Now(); s.Poll() == nil && s.done < len(s.requests); {
		switch {
		case s.abort != nil && s.abort.Raised():
			return shm.ErrAborted
		case time.Since(began) < s.patience:
			_, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
		default:
			_ = unix.Nanosleep(&unix.Timespec{Nsec: nap.Nanoseconds()}, nil)
		}
	}
	s.pins.Unpin()
	s.requests, s.done = s.requests[:0], 0
	return nil
}
