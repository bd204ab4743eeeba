package graphfile

import "bytes"

// ligra is "AdjacencyGraph" or "WeightedAdjacencyGraph", then numbers: n, m, the n offsets at which
// the vertices' targets start, m targets from 0 and, if weighted, m weights.
type ligra struct{}

const (
	ligraMark         = "AdjacencyGraph"
	weightedLigraMark = "WeightedAdjacencyGraph"
)

// ligraHeader returns the first three words.
func (h *head) ligraHeader() (words [][]byte) {
	for _, l := range h.lines {
		if isComment(l.text) {
			continue
		}
		for token := range bytes.FieldsSeq(l.text) {
			if words = append(words, token); len(words) == 3 {
				return words
			}
		}
	}
	return words
}

func (ligra) matches(h *head) bool {
	mark := string(field(h.ligraHeader(), 0))
	return mark == ligraMark || mark == weightedLigraMark
}

func (l ligra) open(h *head) error {
	words := h.ligraHeader()
	counts, ok := parseCounts([][]byte{field(words, 1), field(words, 2)})
	if !ok || !l.matches(h) {
		return flawf("expected %s or %s, then the numbers of vertices and edges", ligraMark, weightedLigraMark)
	}
	h.Weighted = string(words[0]) == weightedLigraMark
	if _, err := h.expect(counts[0], "vertices", uint64(len("0\n"))); err != nil {
		return err
	}
	if err := h.expectEdges(counts[1], "edges", uint64(len("0\n"))); err != nil {
		return err
	}
	h.Vertices = promise{counts[0], "offsets"}
	h.Start = h.lines[0].start
	h.keepWhole()
	return h.declare(0, counts[0])
}

// ligraState grows its lists as the numbers arrive, so a header alone allocates nothing.
type ligraState struct {
	*Reader
	offsets []uint64
	targets []uint32 // held until their weights arrive, if those are wanted
	seen    uint64   // targets, and then weights
	vertex  int
}

func (ligra) read(r *Reader, p Part) error {
	s, header := ligraState{Reader: r}, 3
	err := r.scanLines(p, func(text []byte) (err error) {
		if isComment(text) {
			return nil
		}
		for text = trimBlanks(text); len(text) > 0 && err == nil; {
			if header > 0 {
				_, text = nextToken(text)
				header--
			} else {
				text, err = s.take(text)
			}
		}
		return err
	})
	r.tally.Vertices = uint64(len(s.offsets))
	if m := r.file.Entries.Count; err == nil && r.file.Weighted && s.seen < 2*m {
		return flawf("the file is cut short: %d targets and weights were promised, but it holds %d", 2*m, s.seen)
	}
	return err
}

// take uses the first number of text.
func (s *ligraState) take(text []byte) (rest []byte, err error) {
	m := s.file.Entries.Count
	listed := uint64(len(s.offsets)) == s.file.Count
	if listed && s.seen >= m {
		return s.takeWeight(text)
	}
	number, rest, err := nextCount(text)
	switch {
	case err != nil:
		return nil, err
	case !listed && (number > m || len(s.offsets) == 0 && number != 0 || len(s.offsets) > 0 && number < s.offsets[len(s.offsets)-1]):
		return nil, flawf("the offset %d is out of order: offsets rise from 0 to at most %d", number, m)
	case !listed:
		s.offsets = append(s.offsets, number)
		return rest, nil
	case s.weights != nil:
		s.targets = append(s.targets, uint32(number))
		err = s.checkID(number, s.file.LastTo)
	default:
		err = s.addChecked(s.sourceOf(s.seen), number, 1)
	}
	s.seen++
	return rest, err
}

func (s *ligraState) takeWeight(text []byte) (rest []byte, err error) {
	m := s.file.Entries.Count
	edge := s.seen - m
	if !s.file.Weighted || edge >= m {
		return nil, flawf("the file is too long: the header promises %d vertices and %d edges", s.file.Count, m)
	}
	s.seen++
	weight, rest, err := nextWeight(text)
	if err != nil || s.weights == nil {
		return rest, err
	}
	return rest, s.addChecked(s.sourceOf(edge), uint64(s.targets[edge]), weight)
}

// sourceOf must be called with rising edges.
func (s *ligraState) sourceOf(edge uint64) uint64 {
	for s.vertex+1 < len(s.offsets) && s.offsets[s.vertex+1] <= edge {
		s.vertex++
	}
	return uint64(s.vertex)
}
