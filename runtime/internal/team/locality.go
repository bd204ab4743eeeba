package team

import (
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/topology"
)

// LocalShare returns the share of this process's arrays that the kernel has on
// a node. It is not known if the kernel will not say, or if all arrays are
// small enough for the Go heap.
func LocalShare(node int) (share float64, known bool) {
	var local, resident int64
	for _, mem := range shm.Placed() {
		here, all := topology.LocalPages(mem, node)
		local, resident = local+here, resident+all
	}
	return float64(local) / float64(max(resident, 1)), resident > 0
}
