package graphfile

import (
	"encoding/binary"
	"math"
)

// raw is little-endian records with no header.
type raw uint8

const (
	rawPairs raw = iota
	rawIntegerWeights
	rawFloatWeights
	rawWidePairs
)

var rawLayouts = [...]struct {
	name, record string
	size         int
}{
	rawPairs:          {"bin", "two uint32", 8},
	rawIntegerWeights: {"bin-u32w", "two uint32 and a uint32 weight", 12},
	rawFloatWeights:   {"bin-f32w", "two uint32 and a float32 weight", 12},
	rawWidePairs:      {"bin64", "two int64", 16},
}

func (layout raw) size() int { return rawLayouts[layout].size }

// matches leaves the choice among the layouts to open, which can ask for it.
func (layout raw) matches(*head) bool { return layout == rawPairs }

func (layout raw) open(h *head) (err error) {
	if h.options.Format == "" {
		if layout, err = h.detectLayout(); err != nil {
			return err
		}
	}
	h.Format = rawLayouts[layout].name
	h.Weighted = layout == rawIntegerWeights || layout == rawFloatWeights
	if size := h.size(); size >= 0 {
		if size%int64(layout.size()) != 0 {
			return layout.cutShort(size)
		}
		h.edges = uint64(size) / uint64(layout.size())
	}
	h.cutBytes(int64(layout.size()))
	return nil
}

func (layout raw) cutShort(size int64) error {
	l := rawLayouts[layout]
	return flawf("the file is cut short: %d bytes are not a whole number of %d-byte records (%s); give --format if it is not %s", size, l.size, l.record, l.name)
}

func (layout raw) read(r *Reader, p Part) error {
	content, err := r.file.openRange(p)
	if err != nil {
		return err
	}
	defer content.Close()
	size := layout.size()
	buffer := r.buffer[:bufferSize/(size*BatchSize)*(size*BatchSize)]
	for offset, ended := p.Start, false; !ended; {
		var n int
		if n, ended, err = fill(content, buffer); err != nil {
			return err
		}
		if n%size != 0 {
			return layout.cutShort(offset + int64(n))
		}
		for at := 0; at < n; at += size * BatchSize {
			records := buffer[at:min(n, at+size*BatchSize)]
			if err := layout.take(r, records, uint64(offset+int64(at))/uint64(size)); err != nil {
				return err
			}
		}
		offset += int64(n)
	}
	return nil
}

// take delivers at most one batch of records, which follow the given number of others.
func (layout raw) take(r *Reader, records []byte, before uint64) error {
	r.n = len(records) / layout.size()
	from, to := r.from[:r.n], r.to[:r.n]
	switch layout {
	case rawPairs:
		for i := range from {
			w := word(records, 8*i)
			from[i], to[i] = w&math.MaxUint32, w>>32
		}
	case rawWidePairs:
		for i := range from {
			if from[i], to[i] = word(records, 16*i), word(records, 16*i+8); int64(from[i]|to[i]) < 0 {
				return flawf("record %d: the edge %d -> %d has a negative id", before+uint64(i)+1, int64(from[i]), int64(to[i]))
			}
		}
	default:
		for i := range from {
			w := word(records, 12*i)
			from[i], to[i] = w&math.MaxUint32, w>>32
		}
		if r.weights != nil {
			layout.takeWeights(r.weights[:r.n], records)
		}
	}
	if r.source.Options.Vertices > 0 || layout == rawFloatWeights && r.weights != nil {
		if err := r.checkQueued("record", before); err != nil {
			return err
		}
	}
	return r.flush()
}

func (layout raw) takeWeights(weights []float64, records []byte) {
	for i := range weights {
		w := binary.LittleEndian.Uint32(records[12*i+8 : 12*i+12])
		if layout == rawFloatWeights {
			weights[i] = float64(math.Float32frombits(w))
		} else {
			weights[i] = float64(w)
		}
	}
}

// checkQueued checks the queued entries of a binary file, which follow the given number of others.
func (r *Reader) checkQueued(unit string, before uint64) error {
	last := min(r.file.LastTo, r.source.Options.Vertices-1)
	for i, from := range r.from[:r.n] {
		weight := 1.0
		if r.weights != nil {
			weight = r.weights[i]
		}
		if to := r.to[i]; max(from, to) > last || !r.allows(weight) {
			return within(r.checkEdge(from, to, weight), unit, before+uint64(i)+1)
		}
	}
	return nil
}
