// Package probe is the contract between a worker and the tracer: empty
// functions that the worker calls, and on which the tracer sets uprobes. Their
// arguments are read from registers, so all are whole words, and their order
// is part of the contract. Without a tracer, each costs a call and a return.
package probe
