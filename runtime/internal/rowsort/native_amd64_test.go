package rowsort

import "testing"

// withEachKernel runs a test with each set of kernels that this processor has.
func withEachKernel(t *testing.T, test func(*testing.T)) {
	defer func(native, avx512 bool) { Native, useAVX512 = native, avx512 }(Native, useAVX512)
	if useAVX512 {
		t.Run("avx512", test)
	}
	useAVX512 = false
	if Native {
		t.Run("avx2", test)
	}
	Native = false
	t.Run("go", test)
}
