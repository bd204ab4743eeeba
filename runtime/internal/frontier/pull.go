package frontier

import "github.com/numagraph/numagraph/spmv"

// pull lets every unreached vertex look for a reached in-neighbour. It is collective.
func (s *Search) pull(sync bool) {
	reached := s.publish(sync)
	for lo := 0; lo < len(s.unreached); lo += len(s.words) {
		s.pullWords(lo, min(lo+len(s.words), len(s.unreached)), reached)
	}
}

func (s *Search) publish(sync bool) []uint64 {
	own := s.reached.own()
	for w, word := range s.unreached {
		own[w] = s.view.reachable[w] &^ word
	}
	if i := s.source - s.first; i < s.count {
		own[i/64] |= 1 << (i % 64)
	}
	return s.reached.showAll(sync)
}

func (s *Search) pullWords(lo, hi int, reached []uint64) {
	k, first := s.e.Kernel, s.first+uint32(64*lo)
	unreached, words := s.unreached[lo:hi], s.words[:hi-lo]
	var before [len(s.words)]uint64
	if copy(before[:], unreached); before == [len(s.words)]uint64{} {
		return
	}
	for _, probes := range s.view.probes {
		spmv.Probe(k, probes[64*lo:], reached, unreached, words)
		for w, found := range words {
			unreached[w] &^= found
		}
	}
	for w := range words {
		words[w] = before[w] &^ unreached[w]
	}
	s.end += spmv.Members(k, words, first, s.order[s.end:])
	for w := range words {
		words[w] = unreached[w] & s.view.longer[lo+w]
	}
	rest := s.order[s.end:]
	rest = rest[:spmv.Members(k, words, first, rest)]
	rest = rest[:spmv.KeepAdjacent(k, s.e.rows(s.e.In, rest), reached)]
	for _, v := range rest {
		unreached[(v-first)/64] &^= 1 << (v % 64)
	}
	s.end += len(rest)
}
