package spell

import (
	"fmt"
	"strings"
)

// Count spells a number with its noun, in the singular or the plural.
func Count[N int | uint64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Plural guesses the plural of a noun that a program chose.
func Plural(noun string) string {
	switch {
	case strings.HasSuffix(noun, "ty"):
		return strings.TrimSuffix(noun, "y") + "ies"
	case strings.HasSuffix(noun, "s"):
		return noun + "es"
	}
	return noun + "s"
}
