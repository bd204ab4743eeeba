package ngr

import (
	"bytes"
	"math"

	"github.com/numagraph/numagraph/internal/resultfile"
)

// Checksums catch accidents. A file can also be made wrong on purpose, so each
// reader here checks what it reads against the rules of the format.

// SpareWords is how much more room IDs needs than it has ids to read.
const SpareWords = 2

// IDs returns the ids from the lo-th up to the hi-th. It puts their words in room, which must be zero.
func (f *File) IDs(room []uint64, lo, hi uint64) (resultfile.IDs, error) {
	// The id before lo is read too, so that the runs of all readers are seen to ascend.
	from := lo - min(lo, 1)
	ids, err := f.rawIDs(room, from, hi)
	if err != nil {
		return ids, err
	}
	own := resultfile.IDs{Named: ids.Named, Words: ids.Words[lo-from:], Text: ids.Text}
	for i := 1; i < ids.Len(); i++ {
		if ids.Named && bytes.Compare(ids.Name(i-1), ids.Name(i)) >= 0 || !ids.Named && ids.Words[i-1] >= ids.Words[i] {
			return ids, f.Damaged("its ids do not ascend")
		}
	}
	if ids.Named && lo > from {
		own.Text = ids.Text[ids.Words[0]:]
		for i := range own.Words {
			own.Words[i] -= ids.Words[0]
		}
	}
	return own, nil
}

func (f *File) rawIDs(room []uint64, lo, hi uint64) (resultfile.IDs, error) {
	words := room[:1+hi-lo] // words[0] is where the name before lo ends
	before := min(lo, 1)
	err := Read(f, words[1-before:], f.Layout.IDs, lo-before)
	ids := resultfile.IDs{Named: f.Has(Named), Words: words[1:]}
	if err != nil || !ids.Named {
		return ids, err
	}
	if !ascending(words, f.TextBytes) {
		return ids, f.Damaged("its names overlap")
	}
	ids.Text = make([]byte, words[hi-lo]-words[0])
	for i := range ids.Words {
		ids.Words[i] -= words[0]
	}
	return ids, Read(f, ids.Text, f.Layout.Text, words[0])
}

// ascending reports whether offsets never fall and never pass limit.
func ascending(offsets []uint64, limit uint64) bool {
	for i := len(offsets) - 1; i >= 0; i-- {
		if offsets[i] > limit {
			return false
		}
		limit = offsets[i]
	}
	return true
}

// Positions fills into with the positions of the ids from the first-th on.
// That no two are equal is for the caller to check.
func (f *File) Positions(into []uint32, first uint64) error {
	if err := Read(f, into, f.Layout.Positions, first); err != nil {
		return err
	}
	for _, position := range into {
		if uint64(position) >= f.Vertices {
			return f.Damaged("a vertex lies at position %d of %d", position, f.Vertices)
		}
	}
	return nil
}

// Starts fills into with where the lists start, from the first position on. The
// list at the last position ends where one more would start.
func (f *File) Starts(into []uint64, lists Lists, first uint64) error {
	var previous [1]uint64
	if first > 0 {
		if err := Read(f, previous[:], lists.Starts, first-1); err != nil {
			return err
		}
	}
	if err := Read(f, into, lists.Starts, first); err != nil {
		return err
	}
	for i, start := range into {
		position := first + uint64(i)
		if start < previous[0] || start > f.Entries || start-previous[0] > math.MaxUint32 ||
			position == 0 && start != 0 || position == f.Vertices && start != f.Entries {
			return f.Damaged("its lists overlap at position %d", position)
		}
		previous[0] = start
	}
	return nil
}

// Weights fills into with the weights of the entries from the first-th on, which are 1 if the file has none.
func Weights[W float32 | float64](f *File, into []W, lists Lists, first uint64) error {
	switch f.WeightBytes {
	case 4:
		return convertWeights[float32](f, into, lists, first)
	case 8:
		return convertWeights[float64](f, into, lists, first)
	}
	for i := range into {
		into[i] = 1
	}
	return nil
}

func convertWeights[Stored, W float32 | float64](f *File, into []W, lists Lists, first uint64) error {
	buffer := make([]Stored, min(len(into), 8<<10))
	for len(into) > 0 {
		stored := buffer[:min(len(buffer), len(into))]
		if err := Read(f, stored, lists.Weights, first); err != nil {
			return err
		}
		for i, weight := range stored {
			if weight-weight != 0 || weight < 0 && !f.Has(Negative) {
				return f.Damaged("a weight is %v", weight)
			}
			into[i] = W(weight)
		}
		into, first = into[len(stored):], first+uint64(len(stored))
	}
	return nil
}
