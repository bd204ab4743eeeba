package team

import (
	"reflect"

	"github.com/numagraph/numagraph/shm"
)

const (
	hugePage = 2 << 20
	// Below this size a private array is cheaper on the Go heap than in a mapping.
	smallArray = 32 << 10
)

// Array is zeroed memory outside the Go heap. T holds no pointers. Its pages lie
// on the node of the thread that first touches or populates them.
type Array[T any] struct {
	Items []T

	region *shm.Region // nil on the Go heap
	block  shm.Block   // set for shared memory
}

func sizeOf[T any]() int { return int(reflect.TypeFor[T]().Size()) }

// Reserve returns n private items whose pages appear when they are touched.
func Reserve[T any](t *Thread, n int) *Array[T] {
	size := n * sizeOf[T]()
	if size < smallArray {
		if sizeOf[T]() == 1 { // bytes are viewed as wider types, so align them
			return &Array[T]{Items: shm.View[T](shm.Bytes(make([]uint64, (n+7)/8)))[:n]}
		}
		return &Array[T]{Items: make([]T, n)}
	}
	region, err := shm.Private(int64(size))
	t.Check(err)
	t.track(region)
	return &Array[T]{Items: shm.View[T](region.Bytes())[:n], region: region}
}

// Alloc returns n private items, with their pages in place.
func Alloc[T any](t *Thread, n int) *Array[T] {
	a := Reserve[T](t, n)
	a.Populate(0, n)
	return a
}

// ReserveShared returns n items of the job's memfd. Populate them before use:
// pages that a mere touch brings are small and slow.
func ReserveShared[T any](t *Thread, n int) *Array[T] {
	if n*sizeOf[T]() == 0 {
		return &Array[T]{Items: make([]T, n)}
	}
	block, err := t.worker.Heap.Reserve(int64(n * sizeOf[T]()))
	t.Check(err)
	return mapBlock[T](t, block, n)
}

// AllocShared returns n items of the job's memfd, with their pages in place.
func AllocShared[T any](t *Thread, n int) *Array[T] {
	a := ReserveShared[T](t, n)
	a.Populate(0, n)
	return a
}

func mapBlock[T any](t *Thread, block shm.Block, n int) *Array[T] {
	if block.Size == 0 {
		return &Array[T]{}
	}
	region, err := t.worker.Heap.Map(block)
	t.Check(err)
	t.track(region)
	return &Array[T]{Items: shm.View[T](region.Bytes())[:n], region: region, block: block}
}

// Populate puts the pages of Items[lo:hi] in place, as huge pages where they fit.
func (a *Array[T]) Populate(lo, hi int) {
	if a.region != nil && lo < hi {
		a.region.Populate(lo*sizeOf[T](), hi*sizeOf[T]())
	}
}

// Release gives back the whole pages within Items[lo:hi].
func (a *Array[T]) Release(lo, hi int) {
	if a != nil && a.region != nil && lo < hi {
		a.region.Release(lo*sizeOf[T](), hi*sizeOf[T]())
	}
}

// Free gives back the whole array. It does nothing to a nil or freed one.
func (a *Array[T]) Free() {
	if a == nil {
		return
	}
	if a.block.Size != 0 {
		a.region.Release(0, len(a.region.Bytes()))
	}
	a.unmap()
}

func (a *Array[T]) unmap() {
	if a.region != nil {
		a.region.Unmap()
	}
	*a = Array[T]{}
}

func (t *Thread) track(region *shm.Region) {
	if t.worker.Reclaim {
		t.mapped = append(t.mapped, region)
	}
}

// reclaim relies on Unmap doing nothing to a region that is gone already.
func (w *worker) reclaim() {
	for _, t := range w.threads {
		for _, region := range t.mapped {
			region.Unmap()
		}
	}
}
