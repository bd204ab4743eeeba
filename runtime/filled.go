package runtime

import "github.com/numagraph/numagraph/runtime/internal/frontier"

// Filled is Scratch with another value than zero.
func Filled[T comparable](t *Thread, n int, value T) []T {
	items := Unfilled[T](t, n)
	frontier.Fill(items, value)
	return items
}

// Unfilled is Scratch with whatever an earlier trial left there, for a program that writes before it reads.
func Unfilled[T any](t *Thread, n int) []T {
	items, _ := take[T](t, ownMemory, n)
	return items
}
