package check

import "github.com/numagraph/numagraph/runtime"

// Components checks that every vertex is labelled with the first vertex of its
// weakly connected component, by flooding each component from that vertex.
func Components(g *runtime.Graph, labels []int) error {
	views := []*runtime.Graph{g}
	if !g.Undirected() {
		views = append(views, g.Reverse())
	}
	want := filled(g.Len(), None)
	var stack []uint32
	for first := range want {
		if want[first] != None {
			continue
		}
		want[first] = first
		stack = append(stack, uint32(first))
		for len(stack) > 0 {
			u := int(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			for _, view := range views {
				neighbours, _ := view.Out(u)
				for _, v := range neighbours {
					if want[v] == None {
						want[v] = first
						stack = append(stack, v)
					}
				}
			}
		}
	}
	return compareLabels(g, "component", labels, want)
}
