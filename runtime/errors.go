package runtime

import "github.com/numagraph/numagraph/internal/fault"

// ErrInput matches, through errors.Is, the errors that bad settings or bad input caused.
var ErrInput = fault.ErrInput

// Inputf is [fmt.Errorf] for an error that matches ErrInput. When a program returns
// one, the user sees its text alone, and the command line exits with status 2.
func Inputf(format string, args ...any) error { return fault.Inputf(format, args...) }
