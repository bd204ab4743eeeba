// Package team runs one function on every thread of every worker and gives
// those threads their collectives and their memory.
//
// A collective must be called by all threads, in the same order. Threads of
// one worker hand each other slices; each thread reaches the same-numbered
// thread of every other worker through its Lane. No other package knows
// whether rings or MPI lie behind the lanes.
//
// A failure is not returned through every caller: Fail unwinds the thread and
// aborts the job, which unwinds every thread that waits, and Run returns it.
package team
