package rowsort

import (
	"math"

	"golang.org/x/sys/cpu"
)

// Native says that this processor has the vector kernels. Without them a radix sort is faster.
var Native = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

var useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasBMI2

func appendShort(o *Output, from, lengths []uint32, ends []uint64) (rows, read int) {
	switch {
	case !Native:
		return appendShortGo(o, from, lengths, ends)
	case useAVX512:
		return appendShortAVX512(o, from, lengths, ends)
	}
	return appendShortAVX2(o, from, lengths, ends)
}

func split(to, from []uint32, pivot uint32) (low int) {
	switch {
	case !Native:
		return splitGo(to, from, pivot)
	case useAVX512:
		return splitAVX512(to[:len(from)], from, pivot)
	}
	return splitAVX2(to[:len(from)], from, pivot)
}

// clearLanesFirst stands in for the compress instruction that AVX2 lacks. For each mask of
// eight lanes, it lists the lanes whose bits are clear and then the others.
//
//lint:ignore U1000 the assembly reads it
var clearLanesFirst = func() (orders [256][8]uint8) {
	for mask := range orders {
		order := orders[mask][:0]
		for bit := range 2 {
			for lane := range uint8(8) {
				if mask>>lane&1 == bit {
					order = append(order, lane)
				}
			}
		}
	}
	return orders
}()

// onesThenZeros gives the AVX2 kernel a mask of any number of leading lanes.
//
//lint:ignore U1000 the assembly reads it
var onesThenZeros = func() (masks [shortRow]uint32) {
	for i := range shortRow / 2 {
		masks[i] = math.MaxUint32
	}
	return masks
}()

// appendShortAVX512 equals appendShortGo, and checks no bounds.
//
//go:noescape
func appendShortAVX512(o *Output, from, lengths []uint32, ends []uint64) (rows, read int)

// splitAVX512 equals splitGo, but for the order within the two parts.
//
//go:noescape
func splitAVX512(to, from []uint32, pivot uint32) (low int)

// appendShortAVX2 equals appendShortGo, and checks no bounds.
//
//go:noescape
func appendShortAVX2(o *Output, from, lengths []uint32, ends []uint64) (rows, read int)

// splitAVX2 equals splitGo, but for the order within the two parts. It takes at least sixteen items.
//
//go:noescape
func splitAVX2(to, from []uint32, pivot uint32) (low int)
