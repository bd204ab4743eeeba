package prepared

import (
	"encoding/binary"
	"slices"

	"github.com/numagraph/numagraph/internal/ngr"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/output"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
)

// Write writes a graph that was built with Serial, Out and In, and whose lists
// have been through CloseHoles. The destination must be a regular file that can
// be read too. Rows and columns are the shape of the matrix, if the graph was one.
func Write(t *team.Thread, to output.Destination, g *build.Graph, labels *ingest.Labels, rows, columns uint64) {
	first := g.Rank(t.ID)
	byID := output.Gather(t, output.Values{Labels: labels, Ordinals: g.Ordinals, Columns: []output.Column{{
		Cell: func(i int) uint64 { return uint64(first) + uint64(i) },
	}}})
	h := describe(t, g)
	h.Rows, h.Columns, h.TextBytes = rows, columns, t.Sum(uint64(len(byID.IDs.Text)))
	if labels.Named() {
		h.Flags |= ngr.Named
	}
	// The checksums are read back, and one host need not see at once what another wrote.
	to.Stream = !t.Direct()
	w := output.NewWriter(t, to)
	w.Once(h.Encode())
	w.IDs(&byID.IDs)
	w.Section(byID.IDs.Len(), func(dst []byte, i int) []byte {
		return binary.LittleEndian.AppendUint32(dst, uint32(byID.Columns[0].Cells[i]))
	})
	byID.Free()
	writeLists(w, g.Out)
	if !g.Undirected {
		writeLists(w, g.In)
	}
	layout := h.Layout()
	lo, hi := team.Portion(layout.Blocks(), t.ID, t.Size)
	if to.Stream {
		if lo, hi = team.Portion(layout.Blocks(), t.Index, t.Threads); t.Worker != 0 {
			lo = hi
		}
	}
	sums, err := layout.Checksums(to.File, lo, hi)
	t.Agree(err, 0)
	w.Bytes(shm.Bytes(sums))
}

func describe(t *team.Thread, g *build.Graph) ngr.Header {
	h := ngr.Header{Vertices: g.Vertices, Entries: g.Entries}
	switch {
	case g.Out.Narrow != nil:
		h.WeightBytes = 4
	case g.Out.Wide != nil:
		h.WeightBytes = 8
	}
	if g.Undirected {
		h.Flags |= ngr.Undirected
	}
	if g.Partition == build.Range {
		h.Flags |= ngr.Local
	}
	if t.Any(slices.ContainsFunc(g.Out.Narrow, negative) || slices.ContainsFunc(g.Out.Wide, negative)) {
		h.Flags |= ngr.Negative
	}
	return h
}

func negative[W float32 | float64](weight W) bool { return weight < 0 }

func writeLists(w *output.Writer, l *build.Lists) {
	w.Offsets(l.Offsets)
	w.Bytes(shm.Bytes(l.Targets))
	w.Bytes(shm.Bytes(l.Narrow))
	w.Bytes(shm.Bytes(l.Wide))
}
