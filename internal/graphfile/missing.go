package graphfile

import (
	"bytes"
	"slices"
)

// isMissing reports what R, pandas, Excel and databases write for a value that is not there.
func isMissing(cell []byte) bool {
	switch string(cell) {
	case "NA", "N/A", "#N/A", "<NA>", `\N`, "NULL", "NaN":
		return true
	}
	return false
}

// isSheetError reports what a spreadsheet writes where a formula has failed.
func isSheetError(cell []byte) bool {
	switch string(cell) {
	case "#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!", "#ERROR!":
		return true
	}
	return false
}

// startsWithSheetError reports a row that looks like a comment only because its first cell is such an error.
func startsWithSheetError(text []byte) bool {
	end := bytes.IndexAny(text, "\t,;|")
	return end > 0 && isSheetError(text[:end])
}

// mayBeMissing reports the markers that are also words, and so are judged by where they stand.
func mayBeMissing(cell []byte) bool {
	switch string(cell) {
	case "None", "null", "nan", "n/a", "-", "?":
		return true
	}
	return false
}

// questionMarkers settles which markers for a missing value the Reader refuses as ids. Such a marker would
// otherwise become the best connected vertex of the graph.
func (s *sheet) questionMarkers() {
	t := &s.Table
	if s.options.IDs == "names" {
		return
	}
	t.RefusesMarkers = true
	if m := s.model; m != nil {
		t.Markers, t.HasCountries = m.Table.Markers, m.Table.HasCountries
		return
	}
	if !s.Names {
		return
	}
	sides := map[string][2]bool{}
	var met []string
	codes, others := 0, 0
	for _, r := range s.body {
		for i, id := range s.endsOf(r) {
			switch {
			case mayBeMissing(id) && !isQuotedIn(r.text, id), string(id) == "NA":
				seen, known := sides[string(id)]
				if !known {
					met = append(met, string(id))
				}
				seen[i] = true
				sides[string(id)] = seen
			case len(id) == 2 && id[0] >= 'A' && id[0] <= 'Z' && id[1] >= 'A' && id[1] <= 'Z':
				codes++
			default:
				others++
			}
		}
	}
	quotesNames := len(s.body) > 0 && isQuotedIn(s.body[0].text, field(s.body[0].fields, t.From))
	t.HasCountries = codes > 2 && codes > 10*others && !quotesNames
	for _, marker := range met {
		switch {
		case marker == "NA" && !t.HasCountries:
		case marker != "NA" && len(marker) > 1 && sides[marker] != [2]bool{true, true} && (s.header != nil || t.Separator != blanks):
			t.Markers = append(t.Markers, marker)
		default:
			s.warnf("%q is read as a name, but may mark a missing value; --ids names settles it", marker)
		}
	}
}

func isQuotedIn(text, id []byte) bool {
	return bytes.Contains(text, slices.Concat([]byte(`"`), id, []byte(`"`)))
}

// longestMarker leaves out the errors of spreadsheets, which no fast parser takes since they start with #.
const longestMarker = 4

// isMarker reports an id that stands for a missing value, unless it is quoted.
func (t *table) isMarker(id []byte) bool {
	if !t.RefusesMarkers {
		return false
	}
	if len(id) > longestMarker {
		return isSheetError(id)
	}
	return isMissing(id) && !(t.HasCountries && string(id) == "NA") || t.Markers != nil && slices.Contains(t.Markers, string(id))
}

// queuedMarker reports whether a fast parser, which knows no markers, has queued one since the given entry.
func (r *Reader) queuedMarker(since int) bool {
	t := &r.file.Table
	if !r.source.Names || !t.RefusesMarkers {
		return false
	}
	from, to := r.fromNames[since:r.n], r.toNames[since:r.n]
	for i := range from {
		if min(len(from[i]), len(to[i])) <= longestMarker && (t.isMarker(from[i]) || t.isMarker(to[i])) {
			return true
		}
	}
	return false
}
