package convert

import (
	"encoding/binary"
	"math"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/shm"
)

// gap is the serialized graph of the GAP Benchmark Suite.
type gap struct{ weighted bool }

func (f gap) write(w *writer) error {
	if w.graph.Vertices > math.MaxInt32 {
		return w.refuse("GAP holds at most %d vertices, and the graph has %d", math.MaxInt32, w.graph.Vertices)
	}
	if !f.weighted {
		w.dropWeights(".wsg keeps them")
	} else if !w.census.Weights.Within(math.MinInt32, math.MaxInt32) {
		return w.refuse("GAP holds whole weights of 32 bits, and these are %v", w.census.Weights)
	}
	w.renumber(0)
	header := []byte{1}
	if w.graph.Undirected {
		header[0] = 0
	}
	header = binary.LittleEndian.AppendUint64(header, w.graph.Entries)
	w.out.Once(binary.LittleEndian.AppendUint64(header, w.graph.Vertices))
	f.writeLists(w, w.graph.Out)
	if !w.graph.Undirected {
		f.writeLists(w, w.graph.In)
	}
	return nil
}

func (f gap) writeLists(w *writer, lists *build.Lists) {
	w.out.Offsets(lists.Offsets)
	if !f.weighted {
		w.out.Bytes(shm.Bytes(lists.Targets))
		return
	}
	w.out.Section(len(lists.Targets), func(dst []byte, e int) []byte {
		dst = binary.LittleEndian.AppendUint32(dst, lists.Targets[e])
		return binary.LittleEndian.AppendUint32(dst, uint32(int32(lists.Weight(uint64(e)))))
	})
}
