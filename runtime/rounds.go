package runtime

import (
	"sync/atomic"
	"time"
)

const (
	maxRounds   = 1024 // entries in a report
	plainRounds = 512  // of which these are never folded
)

// EndRound says that a round is over, in which active vertices of the whole
// graph took part. Every thread calls it alike, but it waits for none.
func (t *Thread) EndRound(active int) { t.endRounds(1, ModeSync, active) }

// EndDirectRound is EndRound for a round that touched other workers' state.
func (t *Thread) EndDirectRound(active int) { t.endRounds(1, ModeAsync, active) }

// endRounds is EndRound for count rounds of one mode; active is their sum.
func (t *Thread) endRounds(count int, mode Mode, active int) {
	if t.rounds != nil && count > 0 {
		t.rounds.add(count, mode, active)
	}
}

// roundLog is the account of a trial's rounds, kept by the job's first thread.
// Its size is bounded, and adding to it allocates nothing.
type roundLog struct {
	entries []Round
	stride  int // rounds that an entry takes before the next is begun
	last    time.Time
	count   atomic.Int64 // read by the goroutine that reports progress
}

func newRoundLog() *roundLog { return &roundLog{entries: make([]Round, 0, maxRounds)} }

func (l *roundLog) restart() {
	l.entries, l.stride, l.last = l.entries[:0], 1, time.Now()
	l.count.Store(0)
}

// add shares the time and the active vertices evenly among rounds that were not told apart.
func (l *roundLog) add(count int, mode Mode, active int) {
	now := time.Now()
	each := now.Sub(l.last).Seconds() / float64(count)
	l.last = now
	l.count.Add(int64(count))
	for count > 0 {
		n := min(count, l.stride)
		share := active / count * n
		if n == count {
			share = active
		}
		round := Round{Mode: mode, Active: share, Seconds: each * float64(n)}
		if n > 1 {
			round.Folded = n
		}
		l.append(round)
		count, active = count-n, active-share
	}
}

func (l *roundLog) append(r Round) {
	if last := len(l.entries) - 1; last >= plainRounds && l.entries[last].count() < l.stride {
		l.entries[last].fold(r)
		return
	}
	if len(l.entries) == maxRounds {
		tail := l.entries[plainRounds:]
		for i := range len(tail) / 2 {
			tail[i] = tail[2*i]
			tail[i].fold(tail[2*i+1])
		}
		l.entries, l.stride = l.entries[:plainRounds+len(tail)/2], 2*l.stride
	}
	l.entries = append(l.entries, r)
}

func (r *Round) count() int { return max(1, r.Folded) }

func (r *Round) fold(next Round) {
	if r.Mode != next.Mode {
		r.Mode = ModeHybrid
	}
	r.Active, r.Seconds, r.Folded = r.Active+next.Active, r.Seconds+next.Seconds, r.count()+next.count()
}
