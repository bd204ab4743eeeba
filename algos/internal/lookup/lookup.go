// Package lookup reads a table that is too large for the cache at many places.
package lookup

// Replace replaces each index by the table's entry there. An index beyond the table stays as it is.
func Replace(indices, table []uint32) {
	if len(table) > 0 {
		indices = indices[replaceLeading(indices, table):]
	}
	for i, index := range indices {
		if int(index) < len(table) {
			indices[i] = table[index]
		}
	}
}
