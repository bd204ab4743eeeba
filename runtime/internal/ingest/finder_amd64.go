package ingest

import "golang.org/x/sys/cpu"

var hasFindKernels = cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

const (
	// The kernels ask for memory in bursts, each for so many ids. A prefetch that misses the TLB
	// holds up the instructions behind it, so only those that stand close together overlap.
	// The kernels' frames have room for this number, which is a power of two.
	burst = 32
	// lookAhead is how many ids before its use the address of a line or a text is worked out.
	lookAhead = 2 * burst
)

// find equals findGo.
func (f *finder) find(hashes, handles []uint64, names [][]byte) (missed []int32) {
	switch {
	case !hasFindKernels:
		return f.findGo(hashes, handles, names)
	case names == nil:
		f.hasher.hashNumbers(hashes, handles)
		return f.missed[:findNumbers(f, hashes, handles[:len(hashes)])]
	}
	f.hasher.hashOtherNames(hashes, names)
	return f.missed[:findNames(f, hashes, handles[:len(hashes)], names[:len(hashes)])]
}

// findNumbers equals findGo for numbers that have been hashed.
// It returns how many places it wrote to f.missed.
//
//go:noescape
func findNumbers(f *finder, hashes, handles []uint64) (missed int)

// findNames equals findGo for names of which only those of plain length are yet to be hashed,
// which it does while it waits for memory. It returns how many places it wrote to f.missed.
//
//go:noescape
func findNames(f *finder, hashes, handles []uint64, names [][]byte) (missed int)
