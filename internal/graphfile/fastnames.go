package graphfile

import (
	"math/bits"
	"unicode/utf8"
)

// names is numbers for ids that are names.
func (f *fast) names(block []byte, at int) int {
	b := block[:len(block)+padding/2]
	header, n := f.file.Table.Header, f.n
	for ; at < len(block) && uint(n) < BatchSize; n++ {
		start := at
		if f.leading > 0 {
			if start = f.skipLeading(b, start); start < 0 {
				break
			}
		}
		i := f.nameEnd(b, start)
		if i < 0 || b[i] != f.separator && b[i] != f.other || string(b[start:i]) == header {
			break
		}
		f.fromNames[n] = b[start:i:i]
		for i++; b[i] == ' '; {
			i++
		}
		start = i
		if i = f.nameEnd(b, start); i < 0 {
			break
		}
		f.toNames[n] = b[start:i:i]
		if b[i] == '\n' && f.weights == nil {
			i++
		} else if i = f.finishLine(b, i, n); i < 0 {
			break
		}
		at = i
	}
	f.n = n
	return min(at, len(block))
}

// nameEnd returns the separator or control byte that ends the name at b[start], or -1 if the name needs any care.
func (f *fast) nameEnd(b []byte, start int) int {
	var seen uint64
	i := start
	for ; ; i += 8 {
		w := word(b, i)
		seen |= w
		if stops := (w-' '*eachByte)&^w&highBits | bytesEqual(w, f.separator); stops != 0 {
			i += bits.TrailingZeros64(stops) >> 3
			break
		}
	}
	if i == start || i-start > maxName || !startsPlainly(b[start]) || b[i-1] == ' ' {
		return -1
	}
	if seen&highBits != 0 && (b[i-1] == noBreakSpace[1] || !utf8.Valid(b[start:i])) {
		return -1
	}
	return i
}
