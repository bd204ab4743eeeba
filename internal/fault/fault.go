package fault

import (
	"errors"
	"fmt"
)

// ErrInput matches, through errors.Is, every error caused by bad usage or bad input.
var ErrInput = errors.New("bad usage or input")

type inputError struct{ error }

func (e inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error        { return e.error }

// Input marks err as the user's mistake and keeps its text. It returns nil for nil.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// Inputf is fmt.Errorf for the user's mistakes.
func Inputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// Refusal is the error of a job that is sound but that this machine cannot take.
// It is nobody's mistake, and no one worker's failure.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refusef formats a Refusal.
func Refusef(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }
