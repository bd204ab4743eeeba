package graphfile

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"
)

// table says how to read a text file that has one entry on each line.
type table struct {
	Separator        byte
	Decimal          byte   // '.', ',' or 0 if the sample did not show it
	From, To, Weight int    // columns from 0; Weight is -1 if there is none
	Width            int    // the most fields that a row may have; 0 for any number
	Header           string // the header's fields for From and To, so that its repeats are skipped
	HeaderTo         string
	Tag              byte   // the letter that starts each DIMACS entry
	Skip             uint64 // rows to pass over
	Multiline        bool
	Numbered         bool // ids are numbers whatever their spelling
	Unweighted       bool // the sample had no third column, so one that turns up later is news
	Strict           bool // a missing weight is an error, not 1
	Dimacs           bool // lines that start with c are comments

	WideSeparator string // takes the place of Separator if it has several characters
	WeightKey     string // the weight is this key of a dictionary that starts in its column
	Direction     rowDirection

	// Keys are the values in the names of the file's folders. If UsesKeys, they are the columns from FirstKey on.
	Keys     [][]byte
	FirstKey int
	UsesKeys bool

	MarkedNames bool // a line that starts with # or % can be a row
	SheetErrors bool // a line that starts with a cell such as #REF! is a row
	RowWidth    int  // if not 0, comments of this many fields are counted

	RefusesMarkers bool     // an id that marks a missing value is an error
	HasCountries   bool     // NA is no such marker
	Markers        []string // these words are, too

	// For the further parts of a graph.
	Names   []string // of the columns; nil if there is no header
	Settled bool     // the layout was chosen with rows to go by
}

// numberedTable is the layout of formats that fix their columns.
func numberedTable(weighted bool) table {
	t := table{Separator: blanks, To: 1, Weight: -1, Numbered: true}
	if weighted {
		t.Weight, t.Strict = 2, true
	}
	return t
}

func (t *table) cutter() func([]byte) (text []byte, length int) {
	if t.Multiline {
		return cutRecord
	}
	return cutLine
}

// rows is the read method of the formats that are tables.
type rows struct{}

func (rows) read(r *Reader, p Part) error {
	t := &r.file.Table
	cut, fast, skip := t.cutter(), r.fastParser(), t.Skip
	if t.WideSeparator != "" || t.UsesKeys || t.Direction.BothWays != nil {
		fast = nil
	}
	return r.scan(p, func(block []byte) (int, error) {
		if fast != nil && r.source.Names {
			fast.survey(block)
		}
		for at := 0; at < len(block); {
			if fast != nil && skip == 0 {
				start, queued := at, r.n
				at = fast.parse(block, at)
				if r.queuedMarker(queued) {
					at, r.n, fast = start, queued, nil // The tolerant parser finds its line.
				}
				if r.n == BatchSize || at == len(block) {
					if err := r.flush(); err != nil {
						return at, err
					}
					continue
				}
			}
			text, length := cut(block[at:])
			if skip > 0 && !isComment(text) {
				skip--
			} else if err := r.parseRow(text); err != nil {
				return at, err
			}
			at += length
		}
		return 0, r.flush() // names point into the block
	})
}

// entryFields returns no fields for a line that holds no entry.
func (r *Reader) entryFields(text []byte) ([][]byte, error) {
	t := &r.file.Table
	if t.isComment(text) || t.Dimacs && isDimacsComment(text) {
		if t.couldBeRow(&r.splitter, text) {
			r.tally.Commented++
		}
		return nil, nil
	}
	fields, err := t.split(&r.splitter, text)
	switch {
	case err != nil || len(fields) == 0:
		return nil, err
	case t.Tag != 0 && (len(fields[0]) != 1 || fields[0][0] != t.Tag):
		return nil, flawf("expected a line that starts with %c or c", t.Tag)
	case t.Header != "" && string(field(fields, t.From)) == t.Header && string(field(fields, t.To)) == t.HeaderTo:
		return nil, nil
	case t.Width > 0 && len(fields) > t.Width:
		return nil, flawf("has %d fields, but the header has %d: a field that holds the separator needs quotes", len(fields), t.Width)
	}
	return fields, nil
}

func (r *Reader) parseRow(text []byte) error {
	t := &r.file.Table
	fields, err := r.entryFields(text)
	if len(fields) == 0 {
		return err
	}
	from, to := t.cell(fields, t.From), t.cell(fields, t.To)
	if len(from) == 0 || len(to) == 0 {
		err := flawf("an edge needs two ids, in columns %d and %d", t.From+1, t.To+1)
		if len(fields) <= max(t.From, t.To) {
			return shortLine{err}
		}
		return err
	}
	for _, id := range [...][]byte{from, to} {
		if t.isMarker(id) && !(r.source.Names && isQuotedIn(text, id)) {
			return flawf("%s marks a missing value, and an edge needs two ids: remove the line, or give --ids names if it is a name", id)
		}
	}
	weight, err := r.parseWeight(text, fields)
	if err != nil {
		return err
	}
	if t.Direction.BothWays == nil {
		return r.addEdge(from, to, weight)
	}
	mirrored, err := r.isMirrored(field(fields, t.Direction.Column))
	if err != nil {
		return err
	}
	if mirrored = mirrored && !bytes.Equal(from, to); mirrored {
		from, to = slices.Clone(from), slices.Clone(to) // The first edge may fill the batch, which frees the arena.
	}
	if err := r.addEdge(from, to, weight); err != nil || !mirrored {
		return err
	}
	return r.addEdge(to, from, weight)
}

// addEdge queues an edge whose ids are still text.
func (r *Reader) addEdge(from, to []byte, weight float64) error {
	if r.source.Names {
		return r.addNames(from, to, weight)
	}
	u, err := r.parseID(from)
	if err != nil {
		return err
	}
	v, err := r.parseID(to)
	if err != nil {
		return err
	}
	return r.addChecked(u, v, weight)
}

func (r *Reader) parseID(text []byte) (uint64, error) {
	numbered := r.file.Table.Numbered
	if id, ok := parseDigits(text); ok && (numbered || len(text) == 1 || text[0] != '0') {
		return id, nil
	}
	if id, ok := parseWholeFloat(text); ok {
		return id, nil
	}
	if numbered {
		return 0, flawf("the id %q is not a whole number from 0 to 2^64-1", excerpt(text))
	}
	return 0, flawf("the id %q is not a plain unsigned 64-bit number like the others: mend the line, or give --ids names", excerpt(text))
}

func (r *Reader) parseWeight(line []byte, fields [][]byte) (float64, error) {
	t := &r.file.Table
	text := t.cell(fields, t.Weight)
	switch {
	case t.Strict && len(text) == 0:
		return 0, shortLine{flaw("the weight is missing")}
	case r.source.Options.Weights == IgnoreWeights:
		return 1, nil
	case t.Unweighted && r.weights == nil && len(fields) > 2:
		return r.unreadableWeight(flaw("has a third column, which the first lines lack: give --columns 1,2,3 to read it as the weight, or --columns 1,2"))
	case t.Unweighted:
		text = field(fields, 2)
	}
	if len(text) > 0 && text[0] == '{' {
		text = attribute(line, cmp.Or(t.WeightKey, "weight"))
	}
	if len(text) == 0 || r.weights == nil {
		return 1, nil
	}
	weight, err := parseNumber(text, t.Decimal)
	if err != nil {
		return r.unreadableWeight(flawf("the weight %q %v", excerpt(text), err))
	}
	return weight, nil
}

func (r *Reader) addNames(from, to []byte, weight float64) (err error) {
	if !r.allows(weight) {
		return r.weightFlaw(excerpt(from), excerpt(to), weight)
	}
	if r.fromNames[r.n], err = r.cleanName(from); err != nil {
		return err
	}
	if r.toNames[r.n], err = r.cleanName(to); err != nil {
		return err
	}
	return r.commit(weight)
}

// cleanName returns a name in UTF-8, or its flaw.
func (r *Reader) cleanName(name []byte) ([]byte, error) {
	if slices.ContainsFunc(name, isControl) {
		return nil, flawf("the name %q holds a control character", excerpt(name))
	}
	if !utf8.Valid(name) {
		start := len(r.splitter.arena)
		r.splitter.arena = appendLegacy(r.splitter.arena, name)
		name = r.splitter.arena[start:]
		r.tally.Recoded++
	}
	return name, checkNameLength(name)
}

func checkNameLength(name []byte) error {
	if len(name) > maxName {
		return flawf("a name of %d bytes is longer than the limit of %d", len(name), maxName)
	}
	return nil
}
