package graphfile

// gap is the serialised graph of the GAP Benchmark Suite: a byte (directed), int64 m and n, n+1 int64
// offsets, then m int32 targets, each followed by an int32 weight in a .wsg. A directed file goes on
// with the reverse graph, and an undirected one lists both directions.
type gap struct{ adjacency }

const gapHeaderSize = 17

func (gap) counts(h *head) (n, m uint64, ok bool) {
	if len(h.data) < gapHeaderSize+8 || h.data[0] > 1 || word(h.data, gapHeaderSize) != 0 {
		return 0, 0, false
	}
	m, n = word(h.data, 1), word(h.data, 9)
	return n, m, n <= maxEdges && m <= maxEdges
}

func (g gap) matches(h *head) bool {
	n, m, ok := g.counts(h)
	if h.suffix == ".sg" || h.suffix == ".wsg" {
		return ok || len(h.data) > 0 && h.data[0] <= 1 && h.size()%4 != 0
	}
	return ok && n > 0 && h.startsWithEnds(gapHeaderSize+8, n, m) && (h.size()%4 != 0 || n < 1<<31 && m < 1<<40 && m > 0 && h.size() > 256)
}

func (g gap) open(h *head) error {
	n, m, ok := g.counts(h)
	if !ok {
		return flaw("the header of this GAP file is cut short or damaged")
	}
	if err := h.makeSeekable(); err != nil {
		return err
	}
	directed := int64(h.data[0])
	size := func(step int64) int64 { return gapHeaderSize + (1+directed)*(8*int64(n+1)+step*int64(m)) }
	h.Undirected, h.BothWays = directed == 0, directed == 0
	h.Weighted = m > 0 && (h.suffix == ".wsg" && h.Size != size(4) || h.Size == size(8) || h.suffix != ".sg" && h.Size > size(4))
	h.CSR = csr{Ends: gapHeaderSize + 8, Targets: gapHeaderSize + 8*int64(n+1), TargetSize: 4, TargetStep: 4}
	if h.Weighted {
		h.CSR.TargetStep, h.CSR.WeightStep, h.CSR.WeightSize = 8, 8, 4
	}
	return h.openCSR(n, m, size(int64(h.CSR.TargetStep)))
}
