package build

import (
	"unsafe"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

const hugePage = 2 << 20

// releaseWhole gives back the whole huge pages within the items from lo up to hi. To give
// back a part of one would split it, and every small page of the rest would then fault again.
func releaseWhole[T any](a *team.Array[T], lo, hi int) {
	if a == nil {
		return
	}
	var item T
	page := hugePage / int(unsafe.Sizeof(item))
	if hi < len(a.Items) {
		hi -= hi % page
	}
	if len(a.Items) >= 2*page { // a smaller array has no huge pages of its own
		a.Release((lo+page-1)/page*page, min(hi, len(a.Items)))
	}
}
