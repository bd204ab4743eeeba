package probe

// Phase names what a thread is doing.
type Phase uint8

// The phases of a job. Those from Broadcast to Apply make up its rounds.
const (
	Load Phase = iota
	Broadcast
	Combine
	Apply
	Write
)

var phaseNames = [...]string{"load", "broadcast", "combine", "apply", "write"}

func (p Phase) String() string {
	if int(p) >= len(phaseNames) {
		return "unknown"
	}
	return phaseNames[p]
}

// Sent marks a message of a round, from one worker to another.
//
//go:noinline
func Sent(from, to, phase, bytes int) {}

// WaitBegins marks the start of a thread's wait for others.
//
//go:noinline
func WaitBegins() {}

// WaitEnds marks its end. A probe on a function's return would be simpler,
// but corrupts a Go stack that moves.
//
//go:noinline
func WaitEnds(worker int) {}
