package crew

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// inquest returns why a worker fell silent.
func (c *crew) inquest(ctx context.Context, p *process) error {
	// Its socket closes when it has all but ended, so this changes no status,
	// unless it only closed the socket or spoke nonsense.
	_ = p.os.Kill()
	<-p.ended
	if p.state == nil {
		return fmt.Errorf("%s ended, and something else collected its exit status", p)
	}
	status := p.state.Sys().(syscall.WaitStatus)
	if s := status.Signal(); s == syscall.SIGINT || s == syscall.SIGTERM || s == syscall.SIGHUP {
		select {
		case <-ctx.Done():
		case <-time.After(signalLag):
		}
	}
	switch words := p.lastWords(); {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case words != "":
		return fmt.Errorf("%s crashed: %s", p, words)
	case status.Signal() == syscall.SIGKILL && oomKills() > c.oomKills:
		return fmt.Errorf("%s was killed by the kernel's out-of-memory killer (SIGKILL): give the job more memory", p)
	case status.Signaled():
		return fmt.Errorf("%s was killed by signal %d (%s)", p, status.Signal(), unix.SignalName(status.Signal()))
	case !p.joined:
		return fmt.Errorf("%s exited with status %d before it took up the job: %s must register %s before doing anything else",
			p, status.ExitStatus(), c.Executable, c.Role)
	}
	return fmt.Errorf("%s exited with status %d in the middle of the job", p, status.ExitStatus())
}

// lastWords returns the first line of the Go runtime's crash report, if there is one.
func (p *process) lastWords() string {
	lines := bufio.NewScanner(io.NewSectionReader(p.crash, 0, 4096))
	for lines.Scan() {
		if line := strings.TrimSpace(lines.Text()); strings.HasPrefix(line, "goroutine ") || line == "runtime stack:" {
			// The text of a fatal error goes to standard error alone.
			return "fatal error in the Go runtime, as printed above"
		} else if line != "" {
			return line
		}
	}
	return ""
}

// oomKills counts the victims of the out-of-memory killer since boot, whether
// the machine or a cgroup ran out.
func oomKills() (n int) {
	counters, _ := os.ReadFile("/proc/vmstat")
	if _, rest, ok := bytes.Cut(counters, []byte("\noom_kill ")); ok {
		_, _ = fmt.Sscan(string(rest), &n)
	}
	return n
}
