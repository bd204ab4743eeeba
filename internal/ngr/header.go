package ngr

import (
	"encoding/binary"
	"hash/crc32"
)

const (
	magic   = "\x89NGR\r\n\x1a\n"
	version = 1
	// HeaderBytes is the size of the header, which ends in its own checksum.
	HeaderBytes = 64
	// BlockBytes is how much of the file one checksum covers.
	BlockBytes = 256 << 10
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Flags are a header's yes-or-no facts.
type Flags uint32

// The flags.
const (
	// Undirected files list each edge from both ends, a loop once, and have no in-lists.
	Undirected Flags = 1 << iota
	// Named files have names for ids.
	Named
	// Local says that most edges join ids that are close to each other.
	Local
	// Negative must be set if any weight is below zero.
	Negative

	knownFlags = Undirected | Named | Local | Negative
)

// Header holds the counts from which the place of everything else follows.
type Header struct {
	Flags    Flags
	Vertices uint64
	// Entries is the length of all out-lists together, and so of all in-lists.
	Entries   uint64
	TextBytes uint64
	// Rows and Columns give the shape of the matrix that the graph came from, or are 0.
	Rows, Columns uint64
	// WeightBytes is 0, or 4 for float32 weights, or 8 for float64.
	WeightBytes uint32
}

// Has reports whether a flag is set.
func (h Header) Has(flag Flags) bool { return h.Flags&flag != 0 }

// Encode returns the first HeaderBytes of the file.
func (h Header) Encode() []byte {
	data := binary.LittleEndian.AppendUint32([]byte(magic), version)
	data, _ = binary.Append(data, binary.LittleEndian, h) // a Header has a fixed size
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

// Lists holds the offsets in the file of the three arrays of one direction.
type Lists struct{ Starts, Targets, Weights int64 }

// Layout holds the offset of each array in the file. They follow each other without padding.
type Layout struct {
	IDs, Text, Positions int64
	// In is Out in an undirected file.
	Out, In Lists
	Table   int64 // of checksums
	Size    int64
}

// Layout returns where the arrays lie.
func (h Header) Layout() (l Layout) {
	end := int64(HeaderBytes)
	next := func(bytes uint64) int64 {
		end += int64(bytes)
		return end - int64(bytes)
	}
	lists := func() Lists {
		return Lists{next(8 * (h.Vertices + 1)), next(4 * h.Entries), next(uint64(h.WeightBytes) * h.Entries)}
	}
	l.IDs, l.Text, l.Positions = next(8*h.Vertices), next(h.TextBytes), next(4*h.Vertices)
	l.Out = lists()
	if l.In = l.Out; !h.Has(Undirected) {
		l.In = lists()
	}
	l.Table = end
	l.Size = end + 4*int64(l.Blocks())
	return l
}

// Blocks returns the number of checksums.
func (l Layout) Blocks() int { return int((l.Table + BlockBytes - 1) / BlockBytes) }
