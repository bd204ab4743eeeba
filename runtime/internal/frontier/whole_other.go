//go:build !amd64

package frontier

func wholeVectors([]float32, uint32) (done int, whole bool) { return 0, true }
