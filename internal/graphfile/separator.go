package graphfile

import (
	"bytes"
	"slices"
)

// The control characters that Hive and some databases put between fields.
const (
	controlA      = 0x01
	unitSeparator = 0x1f
)

// split returns the fields of a line.
func (t *table) split(cutter *splitter, text []byte) ([][]byte, error) {
	if t.WideSeparator != "" {
		return cutter.splitWide(text, t.WideSeparator), nil
	}
	return cutter.split(text, t.Separator)
}

func (t *table) setSeparator(separator string) {
	t.Separator = separator[0]
	if len(separator) > 1 {
		t.WideSeparator = separator
	}
}

// chooseSeparator takes the mark that splits the most rows, if that is most of them, and else blanks.
func chooseSeparator(rows []row) string {
	rows = rows[:min(len(rows), 200)]
	best, most := byte(blanks), 0
	for _, separator := range []byte{controlA, unitSeparator, '\t', ';', ',', '|'} {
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
	if rare := rareSeparator(rows, best); rare != "" {
		return rare
	}
	if best == '\t' && slices.ContainsFunc(rows, isAlignedWithTabs) && !hasEmptyCells(rows) {
		return string(blanks)
	}
	return string(best)
}

// rareSeparator finds the :: of MovieLens and the like. Names hold these marks too, so one counts only
// if it is in every row below the first, and the usual separator is not.
func rareSeparator(rows []row, usual byte) string {
	if len(rows) == 0 {
		return ""
	}
	body := rows[min(1, len(rows)-1):]
	isUnsplit := func(r row) bool { return fieldEnd(trimBlanks(r.text), usual) == len(trimBlanks(r.text)) }
	for _, mark := range []string{"::", "||", "->", ":"} {
		lacks := func(r row) bool {
			count := bytes.Count(r.text, []byte(mark))
			return count == 0 || usual == mark[0] && bytes.Count(r.text, []byte{usual}) != 2*count
		}
		startsWithID := func(r row) bool {
			before, _, _ := bytes.Cut(r.text, []byte(mark))
			return isNumber(before)
		}
		switch {
		case slices.ContainsFunc(body, lacks):
		case usual == mark[0], all(body, isUnsplit):
			return mark
		case mark == "::" && usual == blanks && (slices.ContainsFunc(rows, isUnsplit) || all(body, startsWithID) && bytes.Count(body[0].text, []byte(mark)) > 1):
			return mark
		}
	}
	return ""
}

// hasEmptyCells tells a TSV in which some cells are empty from columns that tabs only line up. Lining up
// leaves every row with the same number of words, and a TSV has no row with more cells than its first.
func hasEmptyCells(rows []row) bool {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(trimBlanks(r.text)) == 0 })
	for len(rows) > 1 && !bytes.Contains(trimBlanks(rows[0].text), []byte("\t")) {
		rows = rows[1:] // It is a title.
	}
	first := bytes.Split(rows[0].text, []byte("\t"))
	isHeader := !slices.ContainsFunc(first, isNumber)
	uneven := false
	for _, r := range rows {
		cells := bytes.Split(r.text, []byte("\t"))
		if len(cells) > len(first) || len(cells) < len(first) && !isHeader || slices.ContainsFunc(cells, holdsTwoNumbers) {
			return false
		}
		for i, cell := range cells {
			// A cell that is empty in one row and filled in another is no padding.
			uneven = uneven || (len(trimBlanks(cell)) == 0) != (len(trimBlanks(first[i])) == 0) && (i < 2 || isHeader)
		}
	}
	sameWords := !slices.ContainsFunc(rows, func(r row) bool { return len(bytes.Fields(r.text)) != len(bytes.Fields(rows[0].text)) })
	return uneven && (!sameWords || isHeader && len(first[0]) == 0)
}

func holdsTwoNumbers(cell []byte) bool {
	words := bytes.Fields(cell)
	return len(words) >= 2 && isNumber(words[0]) && isNumber(words[1])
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
	second := text[len(first)+1:]
	second = trimBlanks(second[:fieldEnd(second, separator)])
	if isGrouped(first) && (isGrouped(second) || bytes.Contains(first, []byte(",")) && isNumber(second)) {
		return true
	}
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

// isGrouped reports a whole number whose digits are grouped in threes, as in 1,234 or 1 234 567.
func isGrouped(cell []byte) bool {
	digits := appendPlain(nil, cell, 0)
	return len(digits) < len(cell) && leadingDigits(digits) == len(digits) && len(digits) > 0
}

// isAlignedWithTabs reports a row of numbers that is indented, padded, or split by spaces as well.
func isAlignedWithTabs(r row) bool {
	words, cells := bytes.Fields(r.text), bytes.Split(r.text, []byte("\t"))
	if len(words) < 2 || len(cells) < 2 || !isNumber(words[0]) || !isNumber(words[1]) {
		return false
	}
	return !bytes.Equal(trimBlanks(cells[0]), words[0]) || !bytes.Equal(trimBlanks(cells[1]), words[1])
}
