package ingest

import "golang.org/x/sys/cpu"

// packsNames is false for the AVX-512 kernels, which take every name's key for a place in the text.
var packsNames = !hasFindKernels

// packNames equals packNamesGo.
func (h *hasher) packNames(hashes, keys []uint64, names [][]byte) (done int) {
	if !cpu.X86.HasAVX2 {
		return h.packNamesGo(hashes, keys, names)
	}
	for {
		done += packFourNames(hashes[done:len(names)], keys[done:len(names)], names[done:], h.salts[0])
		end := min(done+4, len(names))
		done += h.packNamesGo(hashes[done:], keys[done:], names[done:end])
		if done < end || done == len(names) {
			return done
		}
	}
}

// packFourNames takes four names at a time, and loads 16 bytes of each. It stops before
// four of which any cannot be packed, is empty or starts too near the end of a page for that.
//
//go:noescape
func packFourNames(hashes, keys []uint64, names [][]byte, salt uint64) (done int)
