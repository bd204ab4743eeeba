// Package check holds a serial checker for every built-in algorithm.
//
// A checker sees the graph as [runtime.Graph] read it and the values of a
// result, by row. It shares no code with the algorithm that it judges and,
// where there is a choice, takes another method, so that one mistake cannot
// be made on both sides. Its error names the first vertex that is wrong.
package check
