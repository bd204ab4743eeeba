// Package convert writes a graph in the formats of other programs, on all
// threads at once. Its lists are built in id order, so a file comes out sorted
// and the same at any number of threads. Whatever a format cannot hold is
// reported, never dropped in silence.
//
// Every function that takes a team.Thread is collective.
package convert
