// Package generate makes synthetic graphs: Kronecker, uniform and grid.
//
// Every edge is a pure function of the seed and its index, so any thread can
// produce any range of edges and the graph never depends on who made which part.
package generate
