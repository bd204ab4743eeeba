// Package failures holds only tests: they run the real launcher and harm it.
// Under go test they are brief and patient; failures.sh runs them at length,
// against the clock.
package failures
