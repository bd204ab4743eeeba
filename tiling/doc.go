// Package tiling decides where a graph's vertices and edges lie, and stores them there.
//
// [Deal] divides the vertices among threads, and a [Layout] numbers them so that
// each thread owns one segment. [Lists] holds the neighbours of a segment's
// vertices. For multiplying, a [Grid] gives each tile of the matrix to a thread,
// [Columns] numbers the columns that are not empty, and a [Builder] turns lists
// into [Strip] values, whose cells fit the caches.
//
// Nothing here talks to another thread or process.
package tiling
