package generate

import (
	"context"
	"io"
	"sync"
)

// chunkSlots keeps a chunk's edges and bytes in cache while making writes large.
const chunkSlots = 1 << 15

// Writer writes a graph in slot order, generating it on several threads.
type Writer struct {
	Graph    Graph
	Encoding Encoding
	Threads  int                      // at least 1; the bytes do not depend on it
	Progress func(done, slots uint64) // may be nil
}

// chunk is encoded edges on their way from a thread to the file.
type chunk struct {
	data  []byte
	edges int
}

// Write writes the whole graph to out and returns the number of edges.
func (w Writer) Write(ctx context.Context, out io.Writer) (uint64, error) {
	if _, err := io.WriteString(out, w.Encoding.header); err != nil {
		return 0, err
	}
	var threads sync.WaitGroup
	defer threads.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	slots := w.Graph.Slots()
	chunks := (slots + chunkSlots - 1) / chunkSlots
	lanes := make([]chan chunk, min(uint64(w.Threads), chunks))
	for i := range lanes {
		lanes[i] = make(chan chunk)
		threads.Go(func() { w.produce(ctx, lanes[i], uint64(i), uint64(len(lanes))) })
	}
	var edges uint64
	for i := range chunks {
		select {
		case c := <-lanes[i%uint64(len(lanes))]:
			if _, err := out.Write(c.data); err != nil {
				return edges, err
			}
			edges += uint64(c.edges)
		case <-ctx.Done():
			return edges, context.Cause(ctx)
		}
		if w.Progress != nil {
			w.Progress(min((i+1)*chunkSlots, slots), slots)
		}
	}
	return edges, nil
}

// produce sends every step-th chunk from first on. Two buffers are enough: the
// lane is unbuffered, so taking a chunk shows that the one before is written.
func (w Writer) produce(ctx context.Context, lane chan<- chunk, first, step uint64) {
	var edges []Edge
	var data, spare []byte
	slots := w.Graph.Slots()
	for lo := first * chunkSlots; lo < slots; lo += step * chunkSlots {
		edges = w.Graph.Append(edges[:0], lo, min(lo+chunkSlots, slots))
		data, spare = spare[:0], data
		for _, e := range edges {
			data = w.Encoding.record(data, e)
		}
		select {
		case lane <- chunk{data, len(edges)}:
		case <-ctx.Done():
			return
		}
	}
}
