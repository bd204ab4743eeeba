package graphfile

import (
	"bytes"
	"cmp"
	"slices"
)

// sampleRows is how many rows decide a table's layout.
const sampleRows = 1000

// row is a line of the sample that is not a comment, cut into fields.
type row struct {
	line
	fields     [][]byte
	blankAfter bool
}

// sheet is the sample of a table, as it is being made sense of.
type sheet struct {
	*head
	body   []row
	header *row
	titles []row

	firstLine  uint64 // the number of the first line that can be a row
	truncated  bool   // the sample has more rows than the body
	questioned bool   // another shape than edges was weighed
}

// newSheet settles the separator and splits the sample.
func (h *head) newSheet() *sheet {
	h.Table = table{To: 1, Weight: -1, MarkedNames: h.options.Comments == "no", SheetErrors: h.options.Comments != "yes"}
	s := &sheet{head: h, firstLine: uint64(h.options.SkipLines) + 1}
	if given := h.options.Separator; given != "" {
		h.Table.setSeparator(given)
	}
	s.collectRows()
	if h.Table.Separator == 0 {
		h.Table.setSeparator(chooseSeparator(s.body))
	}
	if !s.splitRows() || h.options.Multiline {
		h.cutLines(cutRecord)
		s.collectRows()
		if h.Table.Multiline = s.splitRows() || h.options.Multiline; !h.Table.Multiline {
			h.cutLines(cutLine) // a stray quote, which the Reader reports
			s.collectRows()
			s.splitRows()
		}
	}
	return s
}

func (s *sheet) collectRows() {
	s.body = nil
	for _, l := range s.lines {
		switch text := trimBlanks(l.text); {
		case l.number < s.firstLine:
		case len(s.body) == sampleRows:
			s.truncated = true
			return
		case len(s.body) == 0 && len(l.text) == len("sep=;") && hasPrefix(l.text, "sep="): // Excel's hint
			if s.Table.Separator == 0 && !isDigit(l.text[4]) && bytes.ContainsAny(l.text[4:], "\t ,;|:") {
				s.Table.Separator = l.text[4]
			}
			s.startAfter(l)
		case len(text) == 0 && len(s.body) > 0:
			s.body[len(s.body)-1].blankAfter = true
		case !s.Table.isComment(text):
			s.body = append(s.body, row{line: l})
		}
	}
}

// splitRows drops rows of bare separators, and reports whether every quote was closed.
func (s *sheet) splitRows() (closed bool) {
	var cutter splitter
	closed = true
	kept := s.body[:0]
	for _, r := range s.body {
		fields, err := s.Table.split(&cutter, r.text)
		closed = closed && err == nil
		if r.fields = slices.Clone(fields); len(fields) > 0 || err != nil {
			kept = append(kept, r)
		} else if len(kept) > 0 {
			kept[len(kept)-1].blankAfter = true
		}
	}
	s.body = kept
	return closed
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// cellCount is the number of a row's fields with the empty ones at its end, which splitting drops.
func (s *sheet) cellCount(r row) int {
	if s.Table.Separator == blanks {
		return len(r.fields)
	}
	separator := []byte(cmp.Or(s.Table.WideSeparator, string(s.Table.Separator)))
	count, text := len(r.fields), r.text
	for more := true; more; count++ {
		text, more = bytes.CutSuffix(bytes.TrimSuffix(text, []byte(`""`)), separator)
	}
	return count - 1
}

// width returns the commonest number of fields, the greater one in a tie.
func width(rows []row) int {
	counts := map[int]int{}
	best := 0
	for _, r := range rows {
		n := len(r.fields)
		if counts[n]++; counts[n] > counts[best] || counts[n] == counts[best] && n > best {
			best = n
		}
	}
	return best
}

// isNumeric reports whether most of a column's values are numbers.
func isNumeric(rows []row, column int) bool {
	balance := 0
	for _, r := range rows[:min(len(rows), 100)] {
		if text := field(r.fields, column); isNumber(text) {
			balance++
		} else if len(text) > 0 {
			balance--
		}
	}
	return balance > 0
}

func (s *sheet) hasColumn(column int) bool {
	return slices.ContainsFunc(s.body, func(r row) bool { return len(r.fields) > column })
}

// endsOf returns the source and the target of a row, or nothing if the row holds no edge.
func (s *sheet) endsOf(r row) [][]byte {
	from, to := s.Table.cell(r.fields, s.Table.From), s.Table.cell(r.fields, s.Table.To)
	if from == nil || to == nil || s.repeatsHeader(r) {
		return nil
	}
	return [][]byte{from, to}
}

func (s *sheet) weightOf(r row) [][]byte { return [][]byte{field(r.fields, s.Table.Weight)} }

func (s *sheet) repeatsHeader(r row) bool {
	return s.header != nil && slices.EqualFunc(r.fields, s.header.fields, bytes.Equal)
}

// cut makes the entries start with the body, and cuts them into parts.
func (s *sheet) cut() error {
	switch skip := uint64(s.options.SkipLines); {
	case len(s.body) > 0:
		first, last := s.body[0], s.body[len(s.body)-1]
		s.Start, s.StartLine = first.start, first.number-1
		if size := s.size(); size >= 0 {
			s.edges = uint64(float64(size-s.Start) / float64(last.end-first.start) * float64(len(s.body)))
		}
	case len(s.lines) > 0 && (s.whole || s.lines[len(s.lines)-1].number >= skip):
		s.startAfter(s.lines[len(s.lines)-1])
	case skip > 0:
		return flawf("--skip-lines %d reaches beyond the first %d MiB, in which the table must start", skip, maxSample>>20)
	}
	if s.Table.Multiline {
		s.keepWhole()
	} else {
		s.cutBytes(1)
	}
	return nil
}
