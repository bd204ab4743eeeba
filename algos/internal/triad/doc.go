// Package triad finds every triangle once, for triangles and lcc, on the public
// API of package runtime.
//
// Vertices are ranked by falling degree, and each keeps the sorted ranks of its
// neighbours above it, that is, of lower rank. Those lists are short even for
// hubs. A triangle is found at its middle vertex: that marks the neighbours above
// it, and looks for the marks in the list of each neighbour below it. Only the
// part of such a list that precedes the middle vertex is read, which on skewed
// graphs is several times less work than searching from the lowest vertex.
//
// Road maps and other meshes have no hubs, and are counted without ranking.
package triad
