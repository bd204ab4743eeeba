package shm

import (
	"fmt"
	"os"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// largeRegion is the size from which padding to whole huge pages costs
	// less than the faults and TLB misses of small ones.
	largeRegion = 2 * hugePage
	noFile      = -1
)

var pageSize = int64(os.Getpagesize())

// A Region is zeroed memory outside the Go heap. A page lands on the NUMA
// node of the thread that first touches it.
type Region struct {
	mapping []byte // size, padded to whole granules
	size    int
	shared  bool
}

// Private returns memory that only this process sees.
func Private(size int64) (*Region, error) {
	if size < 0 || size > heapSpan {
		return nil, fmt.Errorf("cannot allocate %d bytes of memory", size)
	}
	r, err := mapRegion(noFile, Block{Size: size})
	if err != nil {
		return nil, err
	}
	if size >= largeRegion {
		// A kernel without huge pages refuses, and small ones serve.
		_ = unix.Madvise(r.mapping, unix.MADV_HUGEPAGE)
	}
	r.notePlaced(0, r.size)
	return r, nil
}

// Bytes returns the memory, which is valid until Unmap.
func (r *Region) Bytes() []byte { return r.mapping[:r.size:r.size] }

// Populate backs the bytes from lo up to hi with memory now, in huge pages
// where it can, which is much cheaper than a fault on every page. It leaves
// their contents alone, so other threads may be using them.
func (r *Region) Populate(lo, hi int) {
	if lo >= hi {
		return
	}
	if r.shared {
		r.notePlaced(lo, hi)
	}
	from, to := int64(lo), r.padded(hi)
	first, last := roundUp(from, hugePage), roundDown(to, hugePage)
	if !r.shared || r.size < largeRegion || first >= last {
		r.fault(from, to)
		return
	}
	r.fault(from, first)
	for at := first; at < last; at += hugePage {
		// A memory file gets huge pages only by collapsing, which needs one
		// small page to start from and follows it to its node.
		r.touch(at)
		if unix.Madvise(r.mapping[at:at+hugePage], unix.MADV_COLLAPSE) != nil {
			r.fault(at, at+hugePage)
		}
	}
	r.fault(last, to)
}

// Release gives the whole pages between lo and hi back to the system. They
// read as zero afterwards, in every process that maps them.
func (r *Region) Release(lo, hi int) {
	from, to := roundUp(int64(lo), pageSize), roundDown(r.padded(hi), pageSize)
	if from >= to {
		return
	}
	advice := unix.MADV_DONTNEED
	if r.shared {
		advice = unix.MADV_REMOVE
	}
	if unix.Madvise(r.mapping[from:to], advice) != nil {
		clear(r.mapping[from:to])
	}
}

// Unmap removes the region from this process. The contents of a heap's block
// stay in the heap unless they were released.
func (r *Region) Unmap() error {
	r.forgetPlaced()
	mapping := r.mapping
	*r = Region{}
	return unmap(mapping)
}

// padded extends a range that ends with the region over the padding.
func (r *Region) padded(hi int) int64 {
	if hi >= r.size {
		return int64(len(r.mapping))
	}
	return int64(hi)
}

func (r *Region) fault(from, to int64) {
	if from >= to {
		return
	}
	from = roundDown(from, pageSize)
	// Linux before 5.14 does not know this advice.
	if unix.Madvise(r.mapping[from:to], unix.MADV_POPULATE_WRITE) == unix.EINVAL {
		for at := from; at < to; at += pageSize {
			r.touch(at)
		}
	}
}

// touch writes to a page without changing it, even under another writer.
func (r *Region) touch(at int64) { View[atomic.Uint32](r.mapping[at:])[0].Add(0) }

// mapRegion maps a block of a file, or anonymous memory, at an address that
// is a multiple of its granule.
func mapRegion(fd int, b Block) (*Region, error) {
	if b.Size == 0 {
		return &Region{}, nil
	}
	const access, anonymous = unix.PROT_READ | unix.PROT_WRITE, unix.MAP_PRIVATE | unix.MAP_ANONYMOUS | unix.MAP_NORESERVE
	unit := granule(b.Size)
	length := roundUp(b.Size, unit)
	span := length + unit - pageSize
	start, err := unix.MmapPtr(noFile, 0, nil, uintptr(span), access, anonymous)
	if err != nil {
		return nil, mapError(b.Size, err)
	}
	room := unsafe.Slice((*byte)(start), span)
	skip := int64(-uintptr(start) % uintptr(unit))
	r := &Region{mapping: room[skip : skip+length], size: int(b.Size), shared: fd != noFile}
	// Slack that cannot be trimmed is never touched, so it takes no memory.
	_, _ = unmap(room[:skip]), unmap(room[skip+length:])
	if r.shared {
		_, err := unix.MmapPtr(fd, b.Offset, unsafe.Pointer(&r.mapping[0]), uintptr(length), access, unix.MAP_SHARED|unix.MAP_FIXED)
		if err != nil {
			_ = r.Unmap()
			return nil, mapError(b.Size, err)
		}
	}
	return r, nil
}

func unmap(mem []byte) error {
	if len(mem) == 0 {
		return nil
	}
	return unix.MunmapPtr(unsafe.Pointer(&mem[0]), uintptr(len(mem)))
}

// mapError names the limit that is the likely cause, if one is set.
func mapError(size int64, cause error) error {
	err := fmt.Errorf("mapping %d bytes of memory: %w", size, cause)
	for _, known := range []struct {
		resource int
		flag     string
	}{{unix.RLIMIT_AS, "-v"}, {unix.RLIMIT_DATA, "-d"}} {
		var limit unix.Rlimit
		if cause == unix.ENOMEM && unix.Getrlimit(known.resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY {
			return fmt.Errorf("%w; this process is limited to %d bytes: raise that with ulimit %s", err, limit.Cur, known.flag)
		}
	}
	return err
}

// granule is the unit to which a region's address and length are rounded.
func granule(size int64) int64 {
	if size >= largeRegion {
		return hugePage
	}
	return pageSize
}

func roundDown(n, unit int64) int64 { return n - n%unit }
func roundUp(n, unit int64) int64   { return roundDown(n+unit-1, unit) }
