package shm

import "sync"

// placed mirrors a fact about the whole process, its mappings, which is why it
// is not held by any one value.
var placed = struct {
	sync.Mutex
	ranges map[*Region][][]byte
}{ranges: make(map[*Region][][]byte)}

// Placed returns the mapped memory whose pages this process chose the place
// of: its private regions, and the parts of shared ones that it populated.
// The slices are for asking the kernel about; other threads may unmap them.
func Placed() [][]byte {
	placed.Lock()
	defer placed.Unlock()
	var all [][]byte
	for _, ranges := range placed.ranges {
		all = append(all, ranges...)
	}
	return all
}

func (r *Region) notePlaced(lo, hi int) {
	placed.Lock()
	defer placed.Unlock()
	placed.ranges[r] = append(placed.ranges[r], r.mapping[lo:hi])
}

func (r *Region) forgetPlaced() {
	placed.Lock()
	defer placed.Unlock()
	delete(placed.ranges, r)
}
