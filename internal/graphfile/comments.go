package graphfile

import (
	"bytes"
	"fmt"
	"slices"
)

// startsWithMark reports text that starts with # or %, and then goes on as a name does and a remark does not.
func startsWithMark(text []byte) bool {
	return len(text) > 1 && (text[0] == '#' || text[0] == '%') && !isBlank(text[1]) && text[1] != text[0]
}

// isComment is the plain isComment, less the lines that this table takes for edges.
func (t *table) isComment(text []byte) bool {
	if !isComment(text) {
		return false
	}
	text = trimBlanks(text)
	return !(t.MarkedNames && startsWithMark(text) || t.SheetErrors && startsWithSheetError(text))
}

// commentsAbove returns the comments that stand before the first row.
func (s *sheet) commentsAbove() (comments []line) {
	for _, l := range s.lines {
		if len(s.body) > 0 && l.start >= s.body[0].start {
			break
		}
		if len(trimBlanks(l.text)) > 0 && isComment(l.text) && l.number > uint64(s.options.SkipLines) {
			comments = append(comments, l)
		}
	}
	return comments
}

// markedRows returns the lines of the sample that start as a hashtag does, cut into fields.
func (s *sheet) markedRows() (marked []row) {
	var cutter splitter
	for _, l := range s.lines {
		if len(marked) == sampleRows {
			break
		}
		if text := trimBlanks(l.text); startsWithMark(text) && l.number > uint64(s.options.SkipLines) {
			fields, _ := s.Table.split(&cutter, text)
			marked = append(marked, row{line: l, fields: slices.Clone(fields)})
		}
	}
	return marked
}

// admitMarkedNames takes lines that start with # or % for rows if names are seen to start so: in a later
// column of a row, where the mark begins no comment, or in every line below a header.
func (s *sheet) admitMarkedNames() {
	if s.Table.MarkedNames || s.options.Comments == "yes" || len(s.body) == 0 {
		return
	}
	marked := s.markedRows()
	targets := map[string]bool{}
	for _, r := range s.body {
		for i, cell := range r.fields {
			// Between blanks, a later field that starts so is more likely a remark.
			if startsWithMark(cell) && !isSheetError(cell) && (i == 1 || s.Table.Separator != blanks) {
				targets[string(cell)] = true
			}
		}
	}
	isTarget := func(r row) bool { return len(r.fields) >= 2 && targets[string(r.fields[0])] }
	onlyHeader := len(s.body) == 1 && len(marked) > 0 && marked[0].start > s.body[0].start && s.namesEnds(s.body[0]) &&
		len(marked[0].fields) == len(s.body[0].fields)
	if !slices.ContainsFunc(marked, isTarget) && !onlyHeader && (s.model == nil || !s.model.Table.MarkedNames) {
		return
	}
	// What stands above the first row is a remark or a header, unless it is as wide as a row and names a known target.
	for _, r := range marked {
		if r.start < s.body[0].start && s.model == nil && !isTarget(r) && (len(r.fields) != width(s.body) || s.namesEnds(r) || s.namesEnds(s.body[0])) {
			s.firstLine = r.number + 1
		}
	}
	s.Table.MarkedNames = true
	s.collectRows()
	s.splitRows()
	s.took("lines that start with # or %% are edges, since names start so too (--comments yes overrules it)")
}

// watchComments has the Reader count the comments that could be rows, for Check to warn of.
func (s *sheet) watchComments() {
	t := &s.Table
	if s.options.Comments != "" || t.MarkedNames || !s.Names && min(t.From, t.To) == 0 || len(s.body) == 0 {
		return
	}
	t.RowWidth = width(s.body)
	// The Reader starts at the first row. Above it, a comment counts if it is below the header or names a vertex.
	var cutter splitter
	for _, r := range s.markedRows() {
		namesVertex := func(other row) bool {
			return slices.ContainsFunc(s.endsOf(other), func(id []byte) bool { return bytes.Equal(id, field(r.fields, t.To)) })
		}
		if r.start < s.body[0].start && t.couldBeRow(&cutter, r.text) &&
			(s.header != nil && r.start > s.header.start || s.header == nil && slices.ContainsFunc(s.body, namesVertex)) {
			s.CommentedAbove++
		}
	}
}

// couldBeRow reports a comment that starts as a name does and has the fields of a row.
func (t *table) couldBeRow(cutter *splitter, text []byte) bool {
	if t.RowWidth == 0 || !startsWithMark(text) {
		return false
	}
	fields, err := t.split(cutter, text)
	return err == nil && len(fields) > max(t.From, t.To) && len(fields) <= max(t.RowWidth, t.Width) &&
		(t.Separator != blanks || len(fields) == t.RowWidth)
}

func markedRowsWarning(name string, count uint64) string {
	return fmt.Sprintf("%s: lines that start with # or %% are left out as comments, but %d of them could be edges; --comments no reads them, and --comments yes settles it", name, count)
}

// commentedNames returns the names of the columns from a comment above the data, such as "#id source target".
func (s *sheet) commentedNames() []string {
	if len(s.body) == 0 || s.options.Header == "no" {
		return nil
	}
	var cutter splitter
	var nearest []string
	for _, l := range slices.Backward(s.commentsAbove()) {
		text := bytes.TrimLeft(trimBlanks(l.text), "#%")
		if label, rest, found := bytes.Cut(text, []byte(":")); found && isOneOf(plainName(string(label)), "fields columns format header") {
			text = rest
		}
		for _, t := range []*table{&s.Table, {Separator: ','}, {Separator: blanks}} {
			fields, _ := t.split(&cutter, text)
			if len(fields) == s.cellCount(s.body[0])+1 && (len(fields[0]) == 0 || string(fields[0]) == "fields") {
				fields = fields[1:]
			}
			if len(fields) != width(s.body) && len(fields) != s.cellCount(s.body[0]) || slices.ContainsFunc(fields, isNumber) {
				continue
			}
			names := fieldNames(fields)
			if slices.ContainsFunc(namedPairs(names), func(p namedPair) bool { return p.support >= plausible }) {
				return names
			}
			if l.end == s.body[0].start && nearest == nil {
				nearest = names
			}
		}
	}
	if s.options.Columns != "" || s.options.Header == "yes" || len(nearest) > 2 && isOneOf(plainName(nearest[0]), "id index edgeid") {
		return nearest
	}
	return nil
}
