// Package serial builds adjacency lists on one thread, in the plainest way.
//
// It is the graph that results are verified against, so it must share no code
// with ingest, build or tiling: a fault in those then shows as a difference.
package serial
