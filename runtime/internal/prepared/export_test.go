package prepared

import "github.com/numagraph/numagraph/runtime/internal/build"

// GraphAndWay is Graph, and also reports whether the lists were taken as they are.
func (r *Reader) GraphAndWay(o build.Options) (*build.Graph, bool) { return r.graph(o) }
