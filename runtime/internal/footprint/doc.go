// Package footprint measures the peak memory of several processes together.
//
// The kernel keeps each process's peak, but those count a shared page once for
// every process that maps it, and fall at different times. So a Meter samples
// the sum in which shared pages count once, and adds to its greatest value
// whatever each process's own peak shows that the samples missed.
package footprint
