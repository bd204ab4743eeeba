package graphfile

import (
	"bytes"
	"slices"
	"strconv"
)

// edgeList is text with one edge on each line: "source target [weight [more]]", or a table with named columns.
type edgeList struct{ rows }

func (edgeList) matches(*head) bool { return true }

func (edgeList) open(h *head) error {
	s := h.newSheet()
	s.findHeader(s.namesEnds)
	if err := s.layOut(); err != nil {
		return err
	}
	h.Weighted = h.Table.Weight >= 0
	s.chooseDecimal()
	s.chooseIDs()
	if h.Names {
		s.questionAccents()
	}
	if s.header == nil && h.options.Columns == "" {
		if err := s.questionRows(); err != nil {
			return err
		}
	}
	if h.model != nil && h.model.Table.Sides {
		h.Table.Sides = true
	}
	return s.cut()
}

// namesEnds reports a row that names the source and target columns.
func (s *sheet) namesEnds(r row) bool {
	if len(r.fields) > 1024 {
		return false
	}
	names := fieldNames(r.fields)
	wanted := slices.DeleteFunc(s.options.columns(), func(c string) bool { _, err := strconv.Atoi(c); return err == nil })
	if len(wanted) > 0 {
		return slices.ContainsFunc(wanted, func(name string) bool { return columnCalled(names, name) >= 0 }) &&
			!slices.ContainsFunc(r.fields, isNumber)
	}
	if m := s.model; m != nil && m.Table.Header != "" && string(field(r.fields, m.Table.From)) == m.Table.Header &&
		string(field(r.fields, m.Table.To)) == m.Table.HeaderTo {
		return true
	}
	if slices.ContainsFunc(r.fields, isNumber) {
		return false
	}
	if _, _, ok := namedEnds(names); ok {
		return true
	}
	from, _, ok := pairedEnds(names)
	last := s.body[len(s.body)-1]
	return ok && (isNumber(field(last.fields, from)) || len(columnsWith(names, "weight")) > 0)
}

// layOut settles the columns.
func (s *sheet) layOut() error {
	t := &s.Table
	numeric := func(column int) bool { return isNumeric(s.body, column) }
	switch m := s.model; {
	case s.header != nil:
		return s.layOutByHeader(numeric)
	case m != nil && m.Table.Header != "": // only the first piece of a split file has the header
		t.From, t.To, t.Weight, t.Width = m.Table.From, m.Table.To, m.Table.Weight, m.Table.Width
	case s.options.Columns != "":
		if err := s.takeColumns(s.commentedNames(), s.options.columns()); err != nil {
			return err
		}
		if s.whole && len(s.body) > 0 && len(s.body) < sampleRows && !s.hasColumn(t.Weight) {
			return flawf("--columns %s: there is no column %d", s.options.Columns, t.Weight+1)
		}
	case !s.hasColumn(2):
		t.Unweighted = true
	case s.options.Weights == NeedWeights || numeric(2) || slices.ContainsFunc(s.body, hasWeightAttribute):
		t.Weight = 2
	}
	return nil
}

func (s *sheet) hasColumn(column int) bool {
	return slices.ContainsFunc(s.body, func(r row) bool { return len(r.fields) > column })
}

func hasWeightAttribute(r row) bool { return weightAttribute(r.fields) != nil }

func (s *sheet) layOutByHeader(numeric func(column int) bool) error {
	t, fields := &s.Table, s.header.fields
	t.Width = len(fields)
	if len(s.body) > 0 && !slices.ContainsFunc(s.body, func(r row) bool { return len(r.fields) != t.Width+1 }) {
		switch {
		case hasPrefix(s.header.text, `"`) && hasPrefix(s.body[0].text, `"1"`): // R gives its row names no heading
			fields = append([][]byte{nil}, fields...)
			t.Width++
		case t.Width == 2 && numeric(2) && numeric(1) && numeric(0):
			fields = append(fields, []byte("column 3"))
			t.Width++
		}
	}
	err := s.chooseColumns(fieldNames(fields), numeric)
	t.Header, t.HeaderTo = string(field(fields, t.From)), string(field(fields, t.To))
	if isNumber([]byte(t.Header)) {
		t.Header = "" // an edge may look the same
	}
	return err
}

// commentedNames returns the names in a comment just above the data, such as "# FromNodeId ToNodeId".
func (s *sheet) commentedNames() []string {
	i := -1
	if len(s.body) > 0 {
		i = slices.IndexFunc(s.lines, func(l line) bool { return l.end == s.body[0].start })
	}
	if i < 0 {
		return nil
	}
	var cutter splitter
	fields, _ := cutter.split(bytes.TrimLeft(s.lines[i].text, "#% \t"), s.Table.Separator)
	if len(fields) != width(s.body) {
		return nil
	}
	return fieldNames(fields)
}

// questionRows speaks up where a table without a header may not be the plain edge list that it is read as.
func (s *sheet) questionRows() error {
	if len(s.body) < 2 || s.model != nil && s.model.Table.Header != "" {
		return nil
	}
	if s.looksLikeAdjacencyLists() {
		return flaw("its lines are of many lengths, like lists of neighbours and unlike edges: give --format metis if it is that, or --columns 1,2 to read one edge from each line")
	}
	usual, first := width(s.body), s.body[0]
	for _, r := range s.body {
		extra := field(r.fields, 2)
		switch {
		case len(r.fields) == usual || len(r.fields) < 2 || hasPrefix(extra, "{") || hasPrefix(extra, "#"):
		case s.Names && len(extra) > 0 && !isNumber(extra):
			return r.flawf("has %d fields where most lines have %d: put quotes around names that hold the separator, or give --columns 1,2", len(r.fields), usual)
		default:
			s.warnf("line %d (%q) has %d fields where most have %d; each line is read as one edge from its first field to its second (--columns or --skip-lines settles it)",
				r.number, excerpt(r.text), len(r.fields), usual)
			return nil
		}
	}
	if s.Names && usual > 2 && !isNumeric(s.body, 2) && !hasPrefix(field(first.fields, 2), "{") {
		s.warnf("the edges are taken to run from column 1 to column 2 of %d; --columns SOURCE,TARGET settles it", usual)
	}
	if s.Names && s.options.Header == "" && s.model == nil && s.couldBeHeader() {
		s.warnf("line %d (%q) is taken for an edge, not for a header; --header yes or --header no settles it", first.number, excerpt(first.text))
	}
	return nil
}

func (s *sheet) looksLikeAdjacencyLists() bool {
	widths := map[int]bool{}
	for _, r := range s.body {
		if _, whole := parseCounts(r.fields); whole && len(r.fields) > 1 {
			widths[len(r.fields)] = true
		}
	}
	return len(widths) > 3
}

// couldBeHeader reports a first row that nothing shows to be an edge.
func (s *sheet) couldBeHeader() bool {
	fields := s.body[0].fields
	return !slices.ContainsFunc(fields, isNumber) && !hasPrefix(field(fields, 2), "{") && !s.recurs(0)
}
