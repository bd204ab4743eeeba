// Package prepared writes and loads prepared files on all threads at once.
//
// A file lists its vertices in the order that a job of one thread gives them.
// The usual partitions deal that order out without disturbing it, so a thread
// reads just its own lists, and a stable split by owner leaves each one sorted
// (lists.go). Whenever the order does not fit the job, the file is taken as
// plain edges and built like any other (edges.go): the engine is free to change
// its order without changing the format.
//
// Every function that takes a team.Thread, and every exported method, is collective.
package prepared
