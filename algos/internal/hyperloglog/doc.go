// Package hyperloglog estimates the sizes of sets, and of their unions, from small
// counters (Flajolet and others, 2007). A counter has one byte for each register,
// and is held in words, so that many can lie side by side in one array.
package hyperloglog
