// Package feed makes a job's input reachable, by path, from its workers: the
// launcher's own descriptors, edges that are in its memory, and pipes that must
// be read twice.
package feed
