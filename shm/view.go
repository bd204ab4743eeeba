package shm

import (
	"fmt"
	"unsafe"
)

// line separates words that different threads write. It is two cache lines
// because processors fetch lines in pairs.
const line = 128

// View returns mem as a slice of T, leaving out a partial element at the end.
// T must hold no pointers, and mem must be aligned for it.
func View[T any](mem []byte) []T {
	var element T
	count := len(mem) / int(unsafe.Sizeof(element))
	if count == 0 {
		return nil
	}
	start := unsafe.Pointer(unsafe.SliceData(mem))
	if uintptr(start)%unsafe.Alignof(element) != 0 {
		panic(fmt.Sprintf("shm: memory is not aligned for %T", element))
	}
	return unsafe.Slice((*T)(start), count)
}

// Bytes returns the memory of values, which must hold no pointers.
func Bytes[T any](values []T) []byte {
	var element T
	start := unsafe.Pointer(unsafe.SliceData(values))
	return unsafe.Slice((*byte)(start), len(values)*int(unsafe.Sizeof(element)))
}
