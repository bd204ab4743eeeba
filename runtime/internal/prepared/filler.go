package prepared

import "slices"

// filler turns the file's lists into a thread's, one after the other.
type filler[W any] struct {
	*loader
	merge    func(a, b W) W
	all      entries[W]
	offsets  []uint64
	splitter splitter[W]
	print    fingerprint
}

// add appends the list of the row-th owned vertex, which it is free to change.
func (f *filler[W]) add(row int, list entries[W]) {
	at, position := f.offsets[row], f.rows[row]
	if len(list.targets) > 0 {
		found := scanList(list.targets, f.key)
		f.print.add(found, position, f.key)
		if found.falls || uint64(list.targets[len(list.targets)-1]) >= f.file.Vertices {
			f.t.Fail(f.file.BadList(position))
		}
		if found.repeats && !f.keepRepeats {
			list = f.mergeRepeats(list)
		}
		if f.options.DropSelfLoops {
			list = f.dropLoops(position, list)
		}
		end := at + uint64(len(list.targets))
		if into := f.all.slice(at, end); f.anyOrder {
			f.vertices.translate(into.targets, list.targets)
			copy(into.weights, list.weights)
		} else {
			f.vertices.translate(list.targets, list.targets)
			f.splitter.sort(into, list)
		}
		at = end
	}
	f.offsets[row+1] = at
}

func (f *filler[W]) mergeRepeats(list entries[W]) entries[W] {
	if f.merge == nil && f.dropped == nil {
		return list.slice(0, uint64(compact(list.targets)))
	}
	last := 0
	for i := 1; i < len(list.targets); i++ {
		if list.targets[i] != list.targets[last] {
			last++
			list.targets[last], list.weights[last] = list.targets[i], list.weights[i]
			continue
		}
		if f.merge != nil {
			list.weights[last] = f.merge(list.weights[last], list.weights[i])
		}
		if f.dropped != nil {
			f.dropped = append(f.dropped, list.targets[i])
		}
	}
	return list.slice(0, uint64(last+1))
}

func (f *filler[W]) dropLoops(position uint32, list entries[W]) entries[W] {
	lo, _ := slices.BinarySearch(list.targets, position)
	hi, _ := slices.BinarySearch(list.targets, position+1)
	if f.dropped != nil {
		f.dropped = append(f.dropped, list.targets[lo:hi]...)
	}
	return entries[W]{slices.Delete(list.targets, lo, hi), slices.Delete(list.weights, lo, hi)}
}
