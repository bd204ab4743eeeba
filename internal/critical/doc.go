// Package critical measures how well work is spread over threads, in a way that
// needs no more CPUs than the machine has.
//
// A [Clock] notes the CPU time that a thread spends between one barrier and the
// next, leaving out its waits. [Measure] adds that up to the work, and follows the
// longest chain through the barriers for the span: the time that the job would
// take if every thread had a CPU to itself, and memory and barriers cost nothing.
package critical
