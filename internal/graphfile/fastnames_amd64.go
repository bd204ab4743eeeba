package graphfile

import "golang.org/x/sys/cpu"

// markStops equals markStopsGo.
func markStops(stops, text []byte, separator byte) (ascii bool) {
	if !cpu.X86.HasAVX2 {
		return markStopsGo(stops, text, separator)
	}
	return markStopsAVX2(stops, text, separator)
}

//go:noescape
func markStopsAVX2(stops, text []byte, separator byte) (ascii bool)

// nameRules is what parseNames demands of a line.
type nameRules struct {
	separator, other      byte
	plainFirst, plainLast *[256]bool
	// A line whose first name has the length and the first byte of the header's may be a repeat of it.
	headerLength int
	headerStart  byte
}

// plainNames does what names does for the commonest lines of all: two names of up to 55
// bytes in all, with one separator between them and nothing after. It returns where it stopped.
func (f *fast) plainNames(block []byte, at int) int {
	if !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 {
		return at
	}
	rules := nameRules{separator: f.separator, other: f.other, plainFirst: &plainFirst, plainLast: &plainLast}
	if header := f.file.Table.Header; header != "" {
		rules.headerLength, rules.headerStart = len(header), header[0]
	}
	lines, end := parseNames(f.fromNames[f.n:], f.toNames[f.n:], block, at, f.stops, &rules)
	if lines > 0 {
		// One store that the collector hears of keeps the block alive for all the names.
		firstEnd := at + len(f.fromNames[f.n])
		f.fromNames[f.n] = block[at:firstEnd:firstEnd]
	}
	f.n += lines
	return end
}

// parseNames stops before an unusual line, at the end of the block, and when the room for names is
// full. It stores pointers without telling the collector, so the caller must tell it of the
// block. Nothing uses the names that it overwrites.
//
//go:noescape
func parseNames(from, to [][]byte, block []byte, at int, stops []byte, rules *nameRules) (lines, end int)
