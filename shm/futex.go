package shm

import (
	"math"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The operations lack FUTEX_PRIVATE_FLAG, so that they reach other processes.
const (
	futexWaitOp = 0
	futexWakeOp = 1
)

// futexWait sleeps while word holds value. It may return early for any
// reason, so the caller always looks again and the error says nothing new.
func futexWait(word *atomic.Uint32, value uint32, timeout time.Duration) {
	limit := unix.NsecToTimespec(int64(timeout))
	_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWaitOp, uintptr(value), uintptr(unsafe.Pointer(&limit)), 0, 0)
}

func futexWake(word *atomic.Uint32) {
	_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWakeOp, math.MaxInt32)
}

// yieldCPU lets another thread run, if one is waiting for this CPU.
func yieldCPU() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }

// pause tells the processor that this is a polling loop, so that the core's
// other hardware thread gets its share.
func pause()
