package crew

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/numagraph/numagraph/internal/memfile"
	"github.com/numagraph/numagraph/runtime/internal/control"
)

// process is one worker as the launcher sees it.
type process struct {
	index  int
	os     *os.Process
	socket *control.Socket
	crash  *os.File
	ended  chan struct{} // closed once state is set
	state  *os.ProcessState
	joined bool // it has said that it has its order
}

func (p *process) String() string { return fmt.Sprintf("worker %d (pid %d)", p.index, p.os.Pid) }

// start returns a running worker, which must be ended with reap.
func start(job *Job, index int) (*process, error) {
	socket, far, err := control.Pair()
	if err != nil {
		return nil, err
	}
	defer far.Close()
	crash, err := memfile.Create("crash", "crash report")
	if err != nil {
		socket.Close()
		return nil, err
	}
	p := &process{index: index, socket: socket, crash: crash, ended: make(chan struct{})}
	started := make(chan error)
	go p.live(job, far, started)
	if err := <-started; err != nil {
		p.close()
		return nil, err
	}
	return p, nil
}

// live starts the process and waits for its end on one operating system
// thread, because the parent-death signal follows the thread. That signal ends
// even a worker that is stopped and so cannot notice its socket closing.
func (p *process) live(job *Job, socket *os.File, started chan<- error) {
	runtime.LockOSThread()
	if unix.Gettid() == os.Getpid() {
		// Any other thread ends with its goroutine, but this one would stay confined.
		defer runtime.UnlockOSThread()
		elsewhere := make(chan error)
		go p.live(job, socket, elsewhere)
		started <- <-elsewhere
		return
	}
	err := job.Workers[p.index].Place.Confine()
	if err == nil {
		p.os, err = spawn(job, p.index, int(socket.Fd()), int(p.crash.Fd()))
	}
	started <- err
	if err == nil {
		p.state, _ = p.os.Wait()
		close(p.ended)
	}
}

func spawn(job *Job, index, socket, crash int) (*os.Process, error) {
	// Of two settings of a variable, Go takes the first.
	own := []string{roleVariable + "=" + job.Role, fmt.Sprintf("%s=%d %d", linkVariable, socket, crash)}
	pid, err := syscall.ForkExec(job.Executable, []string{job.Executable, "worker", strconv.Itoa(index)}, &syscall.ProcAttr{
		Env:   slices.Concat(own, job.Environment, os.Environ()),
		Files: descriptorTable(append([]int{socket, crash}, job.Descriptors...)),
		Sys:   &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	})
	if err != nil {
		return nil, &os.PathError{Op: "exec", Path: job.Executable, Err: err}
	}
	return os.FindProcess(pid)
}

// descriptorTable passes on the wanted descriptors, and those that this process inherited.
func descriptorTable(wanted []int) []uintptr {
	table := make([]uintptr, slices.Max(wanted)+1)
	for fd := range table {
		table[fd] = ^uintptr(0) // closed
		if flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err == nil && flags&unix.FD_CLOEXEC == 0 {
			table[fd] = uintptr(fd)
		}
	}
	for _, fd := range wanted {
		table[fd] = uintptr(fd)
	}
	table[1] = table[2] // whatever a program prints stays out of the results
	return table
}

// reap waits for the process to end and frees what it had here.
func (p *process) reap() {
	<-p.ended
	p.close()
}

func (p *process) close() {
	p.socket.Close()
	p.crash.Close()
}

// event is a worker's message or, with gone set, the end of its messages.
type event struct {
	from *process
	control.Message
	gone bool
}

// converse gives the worker its order and passes on what it says until done closes.
func (p *process) converse(order []byte, events chan<- event, done <-chan struct{}) {
	_ = p.socket.SendOrder(order) // a worker that is gone shows at the next read
	for {
		m, err := p.socket.Receive()
		select {
		case events <- event{p, m, err != nil}:
		case <-done:
			return
		}
		if err != nil {
			return
		}
	}
}
