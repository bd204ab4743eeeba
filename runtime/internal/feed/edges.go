package feed

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"strconv"
)

// Edges is a graph in the caller's memory.
type Edges struct {
	Count int
	Ends  func(i int) (from, to uint64)
	// Weights is nil, or has an entry for each edge.
	Weights []float64
}

// AddEdges makes the edges a file of the feed, and returns its format: raw
// records if those hold every id and weight exactly, and text otherwise.
func (f *Feed) AddEdges(e Edges) (format string, err error) {
	format, record := "bin", e.appendRaw
	if !e.narrow() {
		format, record = "edgelist", e.appendLine
	} else if e.Weights != nil {
		format = "bin-f32w"
	}
	path, err := f.store("the edges in memory", func(to io.Writer) error {
		buffered := bufio.NewWriterSize(to, 1<<20)
		for i := range e.Count {
			_, _ = buffered.Write(record(buffered.AvailableBuffer(), i)) // Flush repeats the error
		}
		return buffered.Flush()
	})
	f.Paths = append(f.Paths, path)
	return format, err
}

func (e Edges) narrow() bool {
	for i := range e.Count {
		if from, to := e.Ends(i); from|to > math.MaxUint32 || e.Weights != nil && float64(float32(e.Weights[i])) != e.Weights[i] {
			return false
		}
	}
	return true
}

func (e Edges) appendRaw(b []byte, i int) []byte {
	from, to := e.Ends(i)
	b = binary.LittleEndian.AppendUint64(b, from|to<<32)
	if e.Weights != nil {
		b = binary.LittleEndian.AppendUint32(b, math.Float32bits(float32(e.Weights[i])))
	}
	return b
}

func (e Edges) appendLine(b []byte, i int) []byte {
	from, to := e.Ends(i)
	b = strconv.AppendUint(append(strconv.AppendUint(b, from, 10), ' '), to, 10)
	if e.Weights != nil {
		b = strconv.AppendFloat(append(b, ' '), e.Weights[i], 'g', -1, 64)
	}
	return append(b, '\n')
}
