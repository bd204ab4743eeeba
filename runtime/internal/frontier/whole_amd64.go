package frontier

import "golang.org/x/sys/cpu"

// wholeVectors does wholeGo for as many weights as fill vectors, and returns their number.
func wholeVectors(weights []float32, limitBits uint32) (done int, whole bool) {
	done = len(weights) &^ 7
	if done == 0 || !cpu.X86.HasAVX2 {
		return 0, true
	}
	return done, wholeAVX2(weights[:done], limitBits)
}

//go:noescape
func wholeAVX2(weights []float32, limitBits uint32) bool
