package fault

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"
)

// Signal is the error of a run that a signal ended. It needs no message.
type Signal syscall.Signal

func (s Signal) Error() string { return "ended by " + unix.SignalName(syscall.Signal(s)) }

// Interruptible returns a context that SIGINT, SIGTERM and SIGHUP cancel, with
// a Signal as the cause. A further SIGINT ends the process in the usual way, as
// does any of them after stop.
func Interruptible(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as nohup leaves it
		signal.Notify(caught, syscall.SIGHUP)
	}
	go func() {
		select {
		case s := <-caught:
			cancel(Signal(s.(syscall.Signal)))
			// Batch systems repeat SIGTERM, which must not cut a checkpoint short.
			signal.Reset(syscall.SIGINT)
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(caught)
		cancel(nil)
	}
}

// Status returns the exit status that err calls for.
func Status(err error) int {
	if s, ok := errors.AsType[Signal](err); ok {
		return 128 + int(s)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, ErrInput):
		return 2
	}
	return 1
}
