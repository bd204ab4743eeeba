package ingest

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// A hasher has random seeds, which keep any one file from being slow every time.
type hasher struct {
	salts [4]uint64
	seed  maphash.Seed
}

func newHasher() hasher {
	return hasher{[4]uint64{rand.Uint64(), rand.Uint64(), rand.Uint64(), rand.Uint64()}, maphash.MakeSeed()}
}

// fold mixes two words by a wide multiplication.
func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

const golden = 0x9e3779b97f4a7c15

func (h *hasher) ofWords(a, b uint64) uint64 { return fold(fold(a^h.salts[0], b^h.salts[1]), golden) }

func (h *hasher) hashNumbers(hashes, numbers []uint64) {
	for i, number := range numbers {
		hashes[i] = h.ofWords(number, 0)
	}
}

// A name of 8 to longestPlain bytes has a plain length. One method serves all
// of those, because a processor cannot predict how long the next name is.
const longestPlain = 32

func hasPlainLength(name []byte) bool { return uint(len(name)-8) <= longestPlain-8 }

// hashPlainNames hashes the names of plain length, each as four words that may overlap.
func (h *hasher) hashPlainNames(hashes []uint64, names [][]byte) {
	for i, name := range names {
		if !hasPlainLength(name) {
			continue
		}
		// The inner words start a third and two thirds of the way to the last.
		last := len(name) - 8
		third := (last + 2) * 11 >> 5
		front := fold(word(name, 0)^h.salts[0], word(name, third)^h.salts[1])
		back := fold(word(name, last-third)^h.salts[2], word(name, last)^h.salts[3])
		hashes[i] = fold((front^back)+uint64(len(name)), golden)
	}
}

// hashOtherNames hashes the names that hashPlainNames leaves out.
func (h *hasher) hashOtherNames(hashes []uint64, names [][]byte) {
	order := binary.LittleEndian
	for i, name := range names {
		switch n := len(name); {
		case hasPlainLength(name):
		case n >= 4 && n < 8:
			hashes[i] = h.ofWords(uint64(order.Uint32(name)), uint64(order.Uint32(name[n-4:]))|uint64(n)<<32)
		default:
			hashes[i] = maphash.Bytes(h.seed, name)
		}
	}
}

func word(name []byte, at int) uint64 { return binary.LittleEndian.Uint64(name[at:]) }
