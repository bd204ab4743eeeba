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
		if ascending := f.print.add(list.targets, position, f.key); ascending < len(list.targets) {
			list = f.mergeRepeats(position, list, ascending)
		}
		if uint64(list.targets[len(list.targets)-1]) >= f.file.Vertices {
			f.t.Fail(f.file.BadList(position))
		}
		if f.options.DropSelfLoops {
			list = f.dropLoops(position, list)
		}
		f.vertices.translate(list.targets)
		end := at + uint64(len(list.targets))
		if f.anyOrder {
			f.all.fill(int(at), list)
		} else {
			f.splitter.sort(f.all.slice(at, end), list)
		}
		at = end
	}
	f.offsets[row+1] = at
}

// mergeRepeats checks the order of a list whose first targets ascend strictly, and merges unless the job keeps repeats.
func (f *filler[W]) mergeRepeats(position uint32, list entries[W], ascending int) entries[W] {
	if !slices.IsSorted(list.targets[ascending-1:]) {
		f.t.Fail(f.file.BadList(position))
	}
	switch {
	case f.keepRepeats:
		return list
	case f.merge == nil && f.dropped == nil:
		return list.slice(0, uint64(ascending-1+compact(list.targets[ascending-1:])))
	}
	last := ascending - 1
	for i := ascending; i < len(list.targets); i++ {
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

// compact is slices.Compact without a branch: the lists of hubs are full of repeats, at random.
func compact(targets []uint32) (kept int) {
	last := ^targets[0]
	for _, target := range targets {
		targets[kept] = target
		kept += int((uint64(target^last) + 1<<32 - 1) >> 32)
		last = target
	}
	return kept
}

func (f *filler[W]) dropLoops(position uint32, list entries[W]) entries[W] {
	lo, _ := slices.BinarySearch(list.targets, position)
	hi, _ := slices.BinarySearch(list.targets, position+1)
	if f.dropped != nil {
		f.dropped = append(f.dropped, list.targets[lo:hi]...)
	}
	return entries[W]{slices.Delete(list.targets, lo, hi), slices.Delete(list.weights, lo, hi)}
}
