package spmv

import (
	"unsafe"

	"github.com/numagraph/numagraph/tiling"
)

// Go compiles a generic function once for each underlying type of its type
// arguments, and the length of an array is then a constant. So these types make
// the compiler write out each loop once per semiring, with and without weights,
// with no branch or call left inside.
type (
	algebra interface {
		[PlusTimes]byte | [MinPlus]byte | [MaxTimes]byte | [OrAnd]byte
	}
	weighting interface{ [0]byte | [1]byte }
)

// plus is ⊕. It passes over a NaN in b, as the assembly does, where it compares.
func plus(s Semiring, a, b float64) float64 {
	if s == PlusTimes {
		return a + b
	}
	if s == MinPlus && b < a || s != MinPlus && b > a {
		return b
	}
	return a
}

// times is ⊗.
func times[T tiling.Float](s Semiring, w, x T) T {
	switch {
	case s == MinPlus:
		return w + x
	case s != OrAnd:
		return T(w * x) // the conversion forbids fusing it with the sum
	case w != 0 && x != 0:
		return 1
	}
	return 0
}

// at returns &base[i] with no bounds check, which would double the work on an entry.
func at[T tiling.Float](base *T, i uintptr) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(base), i*unsafe.Sizeof(*base)))
}

// weight returns w[i], or 1 if there are no weights.
func weight[T tiling.Float](weighted bool, w *T, i uintptr) T {
	if weighted {
		return *at(w, i)
	}
	return 1
}

// cellGo multiplies one cell; see [tiling.Cell] for its layout.
func cellGo[T tiling.Float](s Semiring, c *operands[T]) {
	switch s {
	case PlusTimes:
		cellOver[[PlusTimes]byte](c)
	case MinPlus:
		cellOver[[MinPlus]byte](c)
	case MaxTimes:
		cellOver[[MaxTimes]byte](c)
	case OrAnd:
		cellOver[[OrAnd]byte](c)
	}
}

func cellOver[A algebra, T tiling.Float](c *operands[T]) {
	if !c.weighted {
		pairsGo[A, [0]byte](c.pairs, nil, c.x, c.y)
		bundlesGo[A, [0]byte](c.bundles, nil, c.x, c.y)
		return
	}
	pairsGo[A, [1]byte](c.pairs, c.pairWeights, c.x, c.y)
	bundlesGo[A, [1]byte](c.bundles, c.bundleWeights, c.x, c.y)
}

// pairsGo does y[row] ⊕= weight ⊗ x[column] for each pair.
func pairsGo[A algebra, W weighting, T tiling.Float](pairs []uint32, w, x *T, y *float64) {
	var a A
	var k W
	s, weighted := Semiring(len(a)), len(k) == 1
	for i, pair := range pairs {
		sum := at(y, uintptr(pair>>16))
		*sum = plus(s, *sum, float64(times(s, weight(weighted, w, uintptr(i)), *at(x, uintptr(uint16(pair))))))
	}
}

// bundlesGo sums each piece of each bundle, and adds it to its row of y.
func bundlesGo[A algebra, W weighting, T tiling.Float](words []uint32, w, x *T, y *float64) {
	const lanes = tiling.Lanes
	var a A
	zero := Semiring(len(a)).Zero()
	for done := uintptr(0); len(words) > 0; {
		length := uintptr(words[0])
		steps := unsafe.Slice((*[lanes]uint16)(unsafe.Pointer(&words[1])), 1+length)
		halfBundleGo[A, W](steps, 0, zero, w, done, x, y)
		halfBundleGo[A, W](steps, lanes/2, zero, w, done+lanes/2, x, y)
		words = words[1+(1+length)*lanes/2:]
		done += length * lanes
	}
}

// halfBundleGo does the eight lanes from first on, whose sums fit in registers.
// Their weights start at w[i].
func halfBundleGo[A algebra, W weighting, T tiling.Float](steps [][tiling.Lanes]uint16, first uintptr, zero float64, w *T, i uintptr, x *T, y *float64) {
	var a A
	var k W
	s, weighted := Semiring(len(a)), len(k) == 1
	first &= 8
	s0, s1, s2, s3, s4, s5, s6, s7 := zero, zero, zero, zero, zero, zero, zero, zero
	for step := 1; step < len(steps); step, i = step+1, i+tiling.Lanes {
		c := (*[8]uint16)(unsafe.Add(unsafe.Pointer(&steps[step]), 2*first))
		s0 = plus(s, s0, float64(times(s, weight(weighted, w, i), *at(x, uintptr(c[0])))))
		s1 = plus(s, s1, float64(times(s, weight(weighted, w, i+1), *at(x, uintptr(c[1])))))
		s2 = plus(s, s2, float64(times(s, weight(weighted, w, i+2), *at(x, uintptr(c[2])))))
		s3 = plus(s, s3, float64(times(s, weight(weighted, w, i+3), *at(x, uintptr(c[3])))))
		s4 = plus(s, s4, float64(times(s, weight(weighted, w, i+4), *at(x, uintptr(c[4])))))
		s5 = plus(s, s5, float64(times(s, weight(weighted, w, i+5), *at(x, uintptr(c[5])))))
		s6 = plus(s, s6, float64(times(s, weight(weighted, w, i+6), *at(x, uintptr(c[6])))))
		s7 = plus(s, s7, float64(times(s, weight(weighted, w, i+7), *at(x, uintptr(c[7])))))
	}
	rows := (*[8]uint16)(steps[0][first:])
	for lane, sum := range [8]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
		total := at(y, uintptr(rows[lane]))
		*total = plus(s, *total, sum)
	}
}
