//go:build !amd64

package prepared

func unbundle(rows, targets, bundle []uint32, firstRow uint32, rowCount int, columns []uint32) bool {
	return unbundleGo(rows, targets, bundle, firstRow, rowCount, columns)
}
