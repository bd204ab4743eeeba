package build

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
)

// route renumbers the edges and moves them into the buckets of their rows' owners.
func route[W any](b builder, read func(wave, []W), out, in *buckets[W]) {
	t, layout := b.t, b.graph.Layout
	vertexOf := b.order.VertexOf(t, b.edges.Ordinals)
	box := newWaveBox[entry[W]](t, 2*waveEdges(t)+addressSlack)
	pairRoom, weightRoom := team.Reserve[Pair](t, waveEdges(t)), team.Reserve[W](t, waveEdges(t))
	defer pairRoom.Free()
	defer weightRoom.Free()
	for i, w := range b.waves {
		n := w.hi - w.lo
		pairs, weights := pairRoom.Items[:n], weightRoom.Items[:n]
		read(w, weights)
		renumber(endsOf(pairs), endsOf(w.pairs()), vertexOf.Items)
		if out != nil {
			address(box, layout, pairs, weights, heading{forward: true, backward: b.graph.Undirected})
			box.exchange(t, out.add)
		}
		if in != nil {
			address(box, layout, pairs, weights, heading{backward: true})
			box.exchange(t, in.add)
		}
		w.release()
		b.options.report(routing, i+1, len(b.waves))
	}
	vertexOf.Free(t)
	box.free()
	for _, chunk := range b.edges.Chunks {
		chunk.Pairs.Free()
		chunk.Narrow.Free()
		chunk.Wide.Free()
	}
	b.edges.Chunks = nil
}

// endsOf views pairs as their sources and targets in turn.
func endsOf(pairs []Pair) []uint32 { return shm.View[uint32](shm.Bytes(pairs)) }

func readWeights[W float32 | float64](w wave, into []W) {
	for i := range into {
		switch {
		case w.Wide != nil:
			into[i] = W(w.Wide.Items[w.lo+i])
		case w.Narrow != nil:
			into[i] = W(w.Narrow.Items[w.lo+i])
		default:
			into[i] = 1
		}
	}
}
