// Package timeline records what each thread does when, and writes that in the
// Chrome trace format, which Perfetto opens.
package timeline
