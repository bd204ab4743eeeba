//go:build !amd64

package rowsort

import "testing"

func withEachKernel(t *testing.T, test func(*testing.T)) { test(t) }
