// Package interrupt turns the signals that a batch system sends to a worker
// into requests for a checkpoint.
package interrupt
