// Package checkpoint saves a run's state to a file and restores it, on all
// threads at once. State is filed under rows, which depend on the ids alone,
// so a run may resume with other threads, another partition or another form of its input.
//
// The layout is described in docs/checkpoints.md. Files of version 1 must stay
// readable; algos/testdata holds some.
package checkpoint
