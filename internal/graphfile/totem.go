package graphfile

import (
	"bytes"
	"strings"
)

// totem is "#Nodes: n [Y]", "#Edges: m" and "#Directed" or "#Undirected"; with Y, n lines of "id value";
// then m edges with ids from 0. An undirected file lists both directions.
type totem struct{ rows }

// totemLine returns the words that follow a key at the start of line i.
func (h *head) totemLine(i int, key string) (words [][]byte, ok bool) {
	if i >= len(h.lines) || len(h.lines[i].text) < len(key) || !strings.EqualFold(string(h.lines[i].text[:len(key)]), key) {
		return nil, false
	}
	return bytes.Fields(h.lines[i].text[len(key):]), true
}

func (totem) matches(h *head) bool {
	nodes, first := h.totemLine(0, "#Nodes:")
	_, second := h.totemLine(1, "#Edges:")
	return first && second && len(nodes) <= 2
}

func (totem) open(h *head) error {
	nodes, _ := h.totemLine(0, "#Nodes:")
	edges, _ := h.totemLine(1, "#Edges:")
	counts, ok := parseCounts([][]byte{field(nodes, 0), field(edges, 0)})
	if !ok {
		return flaw(`lines 1 and 2: expected "#Nodes: N" and "#Edges: M", as a Totem file starts`)
	}
	_, h.Undirected = h.totemLine(2, "#Undirected")
	h.BothWays = h.Undirected
	if err := h.expectEdges(counts[1], "edges", uint64(len("0 1\n"))); err != nil {
		return err
	}
	if err := h.declare(0, counts[0]); err != nil {
		return err
	}
	h.Table = numberedTable(false)
	h.startAfter(h.lines[1])
	if bytes.EqualFold(field(nodes, 1), []byte("Y")) {
		h.Table.Skip = counts[0]
		h.keepWhole()
	} else {
		h.cutBytes(1)
	}
	return totemWeights(h)
}

// totemWeights looks for a third column in the first edges, which may lie far behind the vertices' values.
func totemWeights(h *head) error {
	for {
		rows := uint64(0)
		for _, l := range h.lines {
			if !isComment(l.text) {
				rows++
				h.Weighted = h.Weighted || rows > h.Table.Skip && len(bytes.Fields(l.text)) > 2
			}
		}
		if rows > h.Table.Skip || h.whole {
			break
		}
		if len(h.data) >= maxSample {
			h.Weighted = true // a missing weight is 1, so this loses nothing
			break
		}
		if err := h.extend(2 * len(h.data)); err != nil {
			return err
		}
		h.cutLines(cutLine)
	}
	if h.Table.Unweighted = !h.Weighted; h.Weighted {
		h.Table.Weight = 2
	}
	return nil
}
