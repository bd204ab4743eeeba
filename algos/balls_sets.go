package algos

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/internal/splitmix"
)

// bitSets hold some of batchSources vertices exactly, in one cache line. Growing
// them is that many breadth-first searches at once (Then and others, 2014).
type bitSets struct{}

const (
	bitSetWords  = 8
	batchSources = 64 * bitSetWords
)

func (bitSets) words() int { return bitSetWords }

func (bitSets) unite(set, all []uint64, vertices []uint32) {
	// Named words stay in registers, as the items of an array would not.
	s := (*[bitSetWords]uint64)(set)
	a, b, c, d, e, f, g, h := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
	for _, v := range vertices {
		o := (*[bitSetWords]uint64)(all[int(v)*bitSetWords:])
		a, b, c, d = a|o[0], b|o[1], c|o[2], d|o[3]
		e, f, g, h = e|o[4], f|o[5], g|o[6], h|o[7]
	}
	*s = [bitSetWords]uint64{a, b, c, d, e, f, g, h}
}

func (bitSets) size(set []uint64) float64 {
	count := 0
	for _, word := range set {
		count += bits.OnesCount64(word)
	}
	return float64(count)
}

// counters are HyperLogLog sketches (Flajolet and others, 2007) with one byte for
// each register. Growing them is HyperBall (Boldi and Vigna, 2013).
type counters struct {
	registers int
	// empty[c] is what c registers that are still zero add to the sum of 2^-register.
	empty []float64
}

// newCounters uses Ertl's (2017) correction for small sets, which needs no switch between two estimates.
func newCounters(registers int) *counters {
	c := &counters{registers, make([]float64, registers+1)}
	for zeros := range registers {
		x := float64(zeros) / float64(registers)
		sum := x
		for weight := 1.0; x > 0; weight *= 2 {
			x *= x
			sum += weight * x
		}
		c.empty[zeros] = float64(registers) * sum
	}
	c.empty[registers] = math.Inf(1)
	return c
}

// counterError is the relative standard error of a counter's size.
func counterError(registers int) float64 { return 1.04 / math.Sqrt(float64(registers)) }

func (c *counters) words() int { return c.registers / 8 }

// put makes an empty set hold the item with that hash.
func (c *counters) put(set []uint64, hash uint64) {
	register := hash % uint64(c.registers)
	value := uint64(min(bits.LeadingZeros64(hash), 50) + 1)
	set[register/8] = value << (register % 8 * 8)
}

// unite takes the greater of each pair of registers, eight at a time. A register
// never uses its top bit, so a subtraction leaves the comparison there.
func (c *counters) unite(set, all []uint64, vertices []uint32) {
	const tops = 0x8080808080808080
	for _, v := range vertices {
		for i, other := range all[int(v)*len(set):][:len(set)] {
			notLess := ((set[i] | tops) - other) & tops
			own := notLess - notLess>>7
			set[i] = set[i]&own | other&^own
		}
	}
}

func (c *counters) size(set []uint64) float64 {
	sum, zeros := 0.0, 0
	for _, word := range set {
		for shift := 0; shift < 64; shift += 8 {
			register := word >> shift & 0xff
			sum += math.Float64frombits((1023 - register) << 52) // 2^-register
			zeros += int((register - 1) >> 63)
		}
	}
	m := float64(c.registers)
	return 0.7213 / (1 + 1.079/m) * m * m / (sum - float64(zeros) + c.empty[zeros])
}

// hashRow is SplitMix64, on a stream that the seed chooses.
func hashRow(row uint32, seed uint64) uint64 {
	return splitmix.At(splitmix.Mix(seed), uint64(row)+1)
}
