package frontier

import (
	"math"
	"testing"
)

func TestAllWholeFindsOneOddWeightAnywhere(t *testing.T) {
	const limit = 1000
	weights := make([]float32, 4096+21)
	for i := range weights {
		weights[i] = float32(i % (limit + 1))
	}
	if !allWhole(weights, limit) {
		t.Fatal("whole weights were refused")
	}
	for _, odd := range []float32{0.5, 999.75, 1e-40, limit + 1, -1, 1 << 30, float32(math.Inf(1))} {
		for _, at := range []int{0, 7, 8, 4095, 4096, 4111, 4112, len(weights) - 1} {
			was := weights[at]
			weights[at] = odd
			if allWhole(weights, limit) {
				t.Errorf("%v at %d passed", odd, at)
			}
			weights[at] = was
		}
	}
}
