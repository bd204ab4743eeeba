// Package checkpoint saves a run's state to a file and restores it, on all
// threads at once. State is filed under ordinals, never under the engine's
// vertices, so a run may resume with another number of threads or another partition.
//
// The layout is described in docs/checkpoints.md. Files of version 1 must stay
// readable; algos/testdata holds some.
package checkpoint
