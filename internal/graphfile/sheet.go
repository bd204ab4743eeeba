package graphfile

import (
	"bytes"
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
}

// newSheet settles the separator and splits the sample.
func (h *head) newSheet() *sheet {
	h.Table = table{To: 1, Weight: -1}
	s := &sheet{head: h}
	if given := h.options.Separator; given != "" {
		h.Table.Separator = given[0]
	}
	s.collectRows()
	if h.Table.Separator == 0 {
		h.Table.Separator = chooseSeparator(s.body)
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
		case l.number <= uint64(s.options.SkipLines):
		case len(s.body) == sampleRows:
			return
		case len(s.body) == 0 && len(l.text) == len("sep=;") && hasPrefix(l.text, "sep="): // Excel's hint
			if s.Table.Separator == 0 && !isDigit(l.text[4]) && bytes.ContainsAny(l.text[4:], "\t ,;|:") {
				s.Table.Separator = l.text[4]
			}
			s.startAfter(l)
		case len(text) == 0 && len(s.body) > 0:
			s.body[len(s.body)-1].blankAfter = true
		case !isComment(text):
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
		fields, err := cutter.split(r.text, s.Table.Separator)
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

// chooseSeparator takes the mark that splits the most rows, if that is most of them, and else blanks.
func chooseSeparator(rows []row) byte {
	rows = rows[:min(len(rows), 200)]
	best, most := byte(blanks), 0
	for _, separator := range []byte{'\t', ';', ',', '|'} {
		count, last := 0, false
		for _, r := range rows {
			if last = splitsAt(r.text, separator); last {
				count++
			}
		}
		if count > most && (2*count > len(rows) || last && len(rows) <= 8 && count >= 2) {
			best, most = separator, count
		}
	}
	if best == '\t' && slices.ContainsFunc(rows, isAlignedWithTabs) {
		return blanks
	}
	return best
}

// splitsAt reports whether separator occurs in a line, and not only in a later column, as the comma of "1 2 0,5" does.
func splitsAt(text []byte, separator byte) bool {
	if bytes.IndexByte(text, separator) < 0 {
		return false
	}
	var cutter splitter
	if text[0] == '"' {
		_, length, _ := cutter.unquote(text, separator)
		return length < len(text) && (length > 0 || !bytes.Contains(text, []byte(`" `)))
	}
	first := text[:fieldEnd(text, separator)]
	words := bytes.Fields(first)
	if len(words) >= 2 && isNumber(words[0]) && isNumber(words[1]) || bytes.Contains(first, []byte(" {")) {
		return false
	}
	if separator == ',' && len(words) == 3 && isNumber(words[2]) && isNumber(trimBlanks(text[len(first)+1:])) {
		return false
	}
	words = bytes.Split(first, []byte(","))
	return len(words) < 3 || !isNumber(words[0]) || !isNumber(words[1])
}

// isAlignedWithTabs reports a row of numbers that is indented, padded, or split by spaces as well.
func isAlignedWithTabs(r row) bool {
	words, cells := bytes.Fields(r.text), bytes.Split(r.text, []byte("\t"))
	if len(words) < 2 || len(cells) < 2 || !isNumber(words[0]) || !isNumber(words[1]) {
		return false
	}
	return !bytes.Equal(trimBlanks(cells[0]), words[0]) || !bytes.Equal(trimBlanks(cells[1]), words[1])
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
