package generate

import "github.com/numagraph/numagraph/internal/splitmix"

// A stream is a sequence of random words, each of which can be computed without the ones before.
type stream uint64

// newStream hashes the seed, so that neighbouring seeds do not give shifted copies of one sequence.
func newStream(seed uint64) stream { return stream(stream(seed).at(1)) }

func (s stream) at(index uint64) uint64 { return splitmix.At(uint64(s), index) }

// shuffle is a seeded permutation of the numbers of a given width that needs no table.
type shuffle struct {
	keys  [4]uint64
	mask  uint32
	shift uint
}

func newShuffle(seed uint64, bits int) shuffle {
	s := shuffle{mask: uint32(uint64(1)<<bits - 1), shift: uint(bits+1) / 2}
	for i := range s.keys {
		s.keys[i] = newStream(^seed).at(uint64(i))
	}
	return s
}

// of is a bijection because each of its steps is one: adding, multiplying by
// an odd number, and folding the high half into the low.
func (s *shuffle) of(x uint32) uint32 {
	for _, key := range &s.keys {
		x = (x + uint32(key)) * (uint32(key>>32) | 1) & s.mask
		x ^= x >> (s.shift & 31)
	}
	return x
}
