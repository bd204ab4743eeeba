package graphfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The words by which columns are recognised, the more telling ones first.
const (
	sourceWords = "source src from origin sender start subject citing follower parent"
	targetWords = "target dst to dest destination tgt trg receiver recipient end object cited followee child"
	weightWords = "weight weights cost distance dist length value val score capacity rating count w wt"
	// otherWords mark numeric columns that are no weights.
	otherWords = "id index key unnamed timestamp ts date year"
)

// words cuts a column's name at punctuation and at capitals: "FromNodeId" gives from, node, id.
func words(name string) []string {
	var spaced strings.Builder
	last := ' '
	for _, c := range name {
		if unicode.IsUpper(c) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		last = c
	}
	return strings.FieldsFunc(spaced.String(), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// columnsWith returns the columns whose name holds a word of the vocabulary, the best match first.
func columnsWith(names []string, vocabulary string) []int {
	var exact, partial []int
	for word := range strings.FieldsSeq(vocabulary) {
		for i, name := range names {
			parts := words(name)
			switch joined := strings.Join(parts, ""); {
			case slices.Contains(exact, i):
			case joined == word || joined == word+"id" || joined == word+"node" || joined == word+"nodeid":
				exact = append(exact, i)
			case len(word) > 1 && slices.Contains(parts, word) && !strings.ContainsAny(joined, "0123456789") && !slices.Contains(partial, i):
				partial = append(partial, i)
			}
		}
	}
	return append(exact, slices.DeleteFunc(partial, func(i int) bool { return slices.Contains(exact, i) })...)
}

// namedEnds returns the columns that are called source and target, or the like.
func namedEnds(names []string) (from, to int, ok bool) {
	for _, from := range columnsWith(names, sourceWords) {
		for _, to := range columnsWith(names, targetWords) {
			if from != to {
				return from, to, true
			}
		}
	}
	return 0, 0, false
}

// pairedEnds returns columns such as u and v, or protein1 and protein2. Vertices are called that too,
// so these names alone do not make a row the header.
func pairedEnds(names []string) (from, to int, ok bool) {
	plain := make([]string, len(names))
	for i, name := range names {
		plain[i] = strings.Join(words(name), "")
	}
	for _, pair := range [][2]string{{"1", "2"}, {"u", "v"}, {"a", "b"}, {"i", "j"}, {"row", "col"}, {"row", "column"}} {
		for from, name := range plain {
			if stem, ok := strings.CutSuffix(name, pair[0]); ok && (stem != "" || !isDigit(name[0])) {
				if to := slices.Index(plain, stem+pair[1]); to >= 0 {
					return from, to, true
				}
			}
		}
	}
	return 0, 0, false
}

// columnCalled returns -1 if no name matches, even with letter case and punctuation set aside.
func columnCalled(names []string, wanted string) int {
	if i := slices.Index(names, wanted); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool { return name != "" && slices.Equal(words(name), words(wanted)) })
}

// chooseColumns fills h.Table from --columns or from the columns' names, which may be nil.
// numeric reports whether a column holds numbers.
func (h *head) chooseColumns(names []string, numeric func(column int) bool) error {
	t := &h.Table
	if wanted := h.options.columns(); wanted != nil {
		return h.takeColumns(names, wanted)
	}
	from, to, known := namedEnds(names)
	if !known {
		from, to, known = pairedEnds(names)
	}
	if !known {
		if from = 0; len(names) > 2 && (names[0] == "" || strings.HasPrefix(names[0], "Unnamed: ")) {
			from = 1 // the index of a data frame
		}
		if to = from + 1; len(names) > to+1 && !slices.Contains(columnsWith(names, weightWords), to+1) {
			h.warnf("the edges are taken to run from column %q to column %q; --columns SOURCE,TARGET settles it", names[from], names[to])
		}
	}
	t.From, t.To = from, to
	return h.chooseWeight(names, numeric)
}

func (h *head) takeColumns(names, wanted []string) error {
	t := &h.Table
	columns := []*int{&t.From, &t.To, &t.Weight}
	for i, name := range wanted {
		column := columnCalled(names, name)
		if number, err := strconv.Atoi(name); err == nil {
			if column = number - 1; number < 1 || names != nil && number > len(names) {
				return flawf("--columns %s: there is no column %d (they count from 1)", h.options.Columns, number)
			}
		} else if names == nil {
			return flawf("--columns %s: no header with these names was found: give the columns as numbers from 1", h.options.Columns)
		} else if column < 0 {
			return flawf("--columns %s: there is no column %q, only %q", h.options.Columns, name, names)
		}
		*columns[i] = column
	}
	if t.From == t.To {
		return flawf("--columns %s: the source and the target are the same column", h.options.Columns)
	}
	return nil
}

func (h *head) chooseWeight(names []string, numeric func(column int) bool) error {
	t, use := &h.Table, h.options.Weights
	isEnd := func(column int) bool { return column == t.From || column == t.To }
	candidates := slices.DeleteFunc(columnsWith(names, weightWords), func(column int) bool {
		return isEnd(column) || use != NeedWeights && !numeric(column)
	})
	if len(candidates) == 1 || len(candidates) > 1 && slices.Contains(words(names[candidates[0]]), "weight") {
		t.Weight = candidates[0]
		return nil
	}
	if len(candidates) == 0 {
		for column, name := range names {
			if !isEnd(column) && name != "" && numeric(column) {
				candidates = append(candidates, column)
			}
		}
	}
	others := columnsWith(names, otherWords)
	likely := slices.DeleteFunc(slices.Clone(candidates), func(column int) bool { return slices.Contains(others, column) })
	if len(likely) == 1 {
		if t.Weight = likely[0]; use != IgnoreWeights {
			h.warnf("column %q is taken for the weight; --columns SOURCE,TARGET[,WEIGHT] settles it", names[t.Weight])
		}
		return nil
	}
	const advice = "none of the columns %q is clearly the weight: give --columns SOURCE,TARGET,WEIGHT, or --columns SOURCE,TARGET for weights of 1"
	switch {
	case len(candidates) > 0 && use == NeedWeights:
		return flawf(advice, names)
	case len(candidates) > 0 && use == KeepWeights:
		h.warnf(advice, names)
	}
	return nil
}

func fieldNames(fields [][]byte) []string {
	names := make([]string, len(fields))
	for i, text := range fields {
		names[i] = string(bytes.TrimSpace(text))
	}
	return names
}
