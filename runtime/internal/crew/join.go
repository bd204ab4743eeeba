package crew

import (
	"fmt"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/numagraph/numagraph/runtime/internal/control"
)

// These start with an underscore to stay clear of the NUMAGRAPH_ variables that stand for flags.
const (
	roleVariable = "_NUMAGRAPH_ROLE"
	// linkVariable holds the descriptors of the control socket and of a memory
	// file for the Go runtime's last words.
	linkVariable = "_NUMAGRAPH_LINK"
)

// Role returns the Job.Role for which this process was started, or "" if it is no worker.
func Role() string { return os.Getenv(roleVariable) }

// Join makes this process a worker: it calls work with its order and a way to
// answer. It never returns. The process ends when the launcher hangs up or
// dies, whatever work is doing then.
func Join(work func(order []byte, send func(control.Message))) {
	var socketDescriptor, crashDescriptor int
	if _, err := fmt.Sscan(os.Getenv(linkVariable), &socketDescriptor, &crashDescriptor); err != nil {
		fmt.Fprintf(os.Stderr, "numagraph: %s is set, but no launcher started this process\n", roleVariable)
		os.Exit(2)
	}
	// Processes that a program starts are no workers, and must not hold the socket open.
	os.Unsetenv(roleVariable)
	syscall.CloseOnExec(socketDescriptor)
	crash := os.NewFile(uintptr(crashDescriptor), "crash report")
	_ = debug.SetCrashOutput(crash, debug.CrashOptions{}) // without it the launcher names only the exit status
	crash.Close()

	socket := control.Open(socketDescriptor)
	send := func(m control.Message) {
		if socket.Send(m) != nil {
			os.Exit(1)
		}
	}
	order, err := socket.ReceiveOrder()
	if err != nil {
		os.Exit(1)
	}
	go work(order, send)
	_, _ = socket.ReceiveOrder()
	syscall.Exit(0) // os.Exit would pause for the race detector, and panic inside a test
}
