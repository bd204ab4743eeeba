package hyperloglog

import (
	"math"
	"math/bits"
)

// Counters describes the counters of one size. A counter of zeros is empty.
type Counters struct {
	registers int
	// empty[c] is what c registers that are still zero add to the sum of 2^-register.
	empty []float64
	// scale divided by that sum is the estimate.
	scale float64
}

// New takes a power of two from 16 on. It uses Ertl's (2017) correction for small
// sets, which needs no switch between two estimates.
func New(registers int) *Counters {
	m := float64(registers)
	c := &Counters{registers: registers, empty: make([]float64, registers+1), scale: 0.7213 / (1 + 1.079/m) * m * m}
	for zeros := range registers {
		x := float64(zeros) / m
		sum := x
		for weight := 1.0; x > 0; weight *= 2 {
			x *= x
			sum += weight * x
		}
		c.empty[zeros] = m * sum
	}
	c.empty[registers] = math.Inf(1)
	return c
}

// StandardError is the relative standard error of a counter's Size.
func StandardError(registers int) float64 { return 1.04 / math.Sqrt(float64(registers)) }

// Words returns the length of a counter.
func (c *Counters) Words() int { return c.registers / 8 }

// Put makes an empty counter hold the item with that hash.
func (c *Counters) Put(counter []uint64, hash uint64) {
	register := hash % uint64(c.registers)
	value := uint64(min(bits.LeadingZeros64(hash), 50) + 1)
	counter[register/8] = value << (register % 8 * 8)
}

// tops has the top bit of each byte, which a register never uses.
const tops = 0x8080808080808080

// powers holds 2^-register, but nothing for a register that is zero.
var powers = func() (powers [256]float64) {
	for register := 1; register < len(powers); register++ {
		powers[register] = math.Ldexp(1, -register)
	}
	return powers
}()

// Size estimates how many items a counter holds.
func (c *Counters) Size(counter []uint64) float64 {
	sum, zeros := 0.0, 0
	for _, w := range counter {
		low := (powers[uint8(w)] + powers[uint8(w>>8)]) + (powers[uint8(w>>16)] + powers[uint8(w>>24)])
		high := (powers[uint8(w>>32)] + powers[uint8(w>>40)]) + (powers[uint8(w>>48)] + powers[uint8(w>>56)])
		sum += low + high
		zeros += bits.OnesCount64((tops - w) & tops)
	}
	return c.scale / (sum + c.empty[zeros])
}

// Unite adds, for each i, the counter numbered sources[i] in from to that numbered places[i] in into.
func (c *Counters) Unite(into, from []uint64, places, sources []uint32) {
	unite(c.Words(), into, from, places[:len(sources)], sources)
}

// uniteGo takes the greater of each pair of registers, eight at a time. A
// subtraction leaves the comparison in the top bits.
func uniteGo(words int, into, from []uint64, places, sources []uint32) {
	for i, source := range sources {
		counter := into[int(places[i])*words:][:words]
		for w, other := range from[int(source)*words:][:words] {
			notLess := ((counter[w] | tops) - other) & tops
			own := notLess - notLess>>7
			counter[w] = counter[w]&own | other&^own
		}
	}
}
