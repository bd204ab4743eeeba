package probe

import "context"

// Traced reports whether the context has a tracer that waits for Announce.
func Traced(ctx context.Context) bool { return ctx.Value(tracerKey{}) != nil }
