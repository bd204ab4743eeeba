package topology

import (
	"fmt"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A Bandwidth is what one thread alone achieves, in bytes a second. Random
// accesses are independent of each other, and each counts as its 8 bytes.
type Bandwidth struct {
	SequentialRead, SequentialWrite float64
	RandomRead, RandomWrite         float64
}

// A Measurement is the speed of memory as seen from one CPU.
type Measurement struct {
	// Cached is for data that fits the CPU's own caches; Local and Remote for
	// data that fits none, on the CPU's node and on the farthest one.
	Cached, Local, Remote Bandwidth
	CPU                   int
	// LocalNode equals RemoteNode, and Local equals Remote, if the job has
	// only one node's memory.
	LocalNode, RemoteNode int
}

const (
	cachedBytes = 256 * kibibyte
	// passWords is the least work between two readings of the clock.
	passWords = 1 << 20
	passes    = 3
)

// Measure times the memory, which takes some tenths of a second.
func (m *Machine) Measure() (Measurement, error) {
	node := m.usableNodes()[0]
	result := Measurement{CPU: node.Cores[0][0], LocalNode: m.memoryNode(node)}
	result.RemoteNode = result.LocalNode
	farthest := 0
	for i, other := range m.Nodes {
		if other.Memory > 0 && other.ID != result.LocalNode && node.Distances[i] > farthest {
			result.RemoteNode, farthest = other.ID, node.Distances[i]
		}
	}
	var err error
	if result.Cached, err = measureFrom(result.CPU, result.LocalNode, cachedBytes); err != nil {
		return result, err
	}
	if result.Local, err = measureFrom(result.CPU, result.LocalNode, m.uncachedBytes()); err != nil {
		return result, err
	}
	result.Remote = result.Local
	if result.RemoteNode != result.LocalNode {
		result.Remote, err = measureFrom(result.CPU, result.RemoteNode, m.uncachedBytes())
	}
	return result, err
}

// uncachedBytes is a power of two, well above the caches if memory allows.
func (m *Machine) uncachedBytes() int {
	size := int64(128 * mebibyte)
	for _, c := range m.Caches {
		for size < 4*c.Bytes && size < 512*mebibyte {
			size *= 2
		}
	}
	for m.Memory.Source != "" && size > m.Memory.Value/4 && size > cachedBytes {
		size /= 2
	}
	return int(size)
}

// measureFrom works on a thread of its own, which ends with its pin and policy.
func measureFrom(cpu, node, size int) (b Bandwidth, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err = Pin(cpu); err != nil {
			return
		}
		if err = Prefer(node); err != nil {
			return
		}
		b, err = measure(size)
	}()
	<-done
	return b, err
}

func measure(size int) (Bandwidth, error) {
	mem, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return Bandwidth{}, fmt.Errorf("mapping %s to measure: %w", formatBytes(int64(size)), err)
	}
	// The engine's arrays are in huge pages too, where the kernel has them.
	_ = unix.Madvise(mem, unix.MADV_HUGEPAGE)
	words := unsafe.Slice((*uint64)(unsafe.Pointer(&mem[0])), size/8)
	writeInOrder(words, 0)
	return Bandwidth{
		SequentialRead:  fastest(readInOrder, words),
		SequentialWrite: fastest(writeInOrder, words),
		RandomRead:      fastest(readAtRandom, words),
		RandomWrite:     fastest(writeAtRandom, words),
	}, unix.Munmap(mem)
}

// An access goes over words, whose length is a power of two, and returns how
// many it touched.
type access func(words []uint64, seed uint64) int

func fastest(run access, words []uint64) float64 {
	best := 0.0
	for pass := range uint64(passes) {
		touched, start := 0, time.Now()
		for touched < passWords {
			touched += run(words, pass)
		}
		best = max(best, float64(8*touched)/time.Since(start).Seconds())
	}
	return best
}

func readInOrder(words []uint64, sum uint64) int {
	for w := words; len(w) >= 8; w = w[8:] {
		sum += (w[0] + w[1]) ^ (w[2] + w[3]) ^ (w[4] + w[5]) ^ (w[6] + w[7])
	}
	runtime.KeepAlive(sum)
	return len(words)
}

func writeInOrder(words []uint64, v uint64) int {
	for w := words; len(w) >= 8; w = w[8:] {
		w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7] = v, v, v, v, v, v, v, v
	}
	return len(words)
}

// scatter hashes a counter, so that no prefetcher finds a stride.
func scatter(i uint64) uint64 { return (i * i * 0x9e3779b97f4a7c15) >> 32 }

func readAtRandom(words []uint64, seed uint64) int {
	mask, sum := uint64(len(words)-1), uint64(0)
	for i := seed * passWords; i < (seed+1)*passWords; i++ {
		sum += words[scatter(i)&mask]
	}
	runtime.KeepAlive(sum)
	return passWords
}

func writeAtRandom(words []uint64, seed uint64) int {
	mask := uint64(len(words) - 1)
	for i := seed * passWords; i < (seed+1)*passWords; i++ {
		words[scatter(i)&mask] += i
	}
	return passWords
}

// String tabulates the measurement.
func (m Measurement) String() string {
	row := func(name string, b Bandwidth) string {
		return fmt.Sprintf("%s\t%.2f\t%.2f\t%.2f\t%.2f", name, b.SequentialRead/1e9, b.SequentialWrite/1e9, b.RandomRead/1e9, b.RandomWrite/1e9)
	}
	rows := []string{
		fmt.Sprintf("GB/s from CPU %d\tsequential read\tsequential write\trandom read\trandom write", m.CPU),
		row("cache", m.Cached),
		row(fmt.Sprintf("local (node %d)", m.LocalNode), m.Local),
	}
	if m.RemoteNode == m.LocalNode {
		return table(rows) + "No other node has memory for this job, so remote equals local.\n"
	}
	return table(append(rows, row(fmt.Sprintf("remote (node %d)", m.RemoteNode), m.Remote)))
}
