package runtime

import (
	"strings"
	"testing"
)

func TestMoreThreadsThanALayoutCanNumberAreRefused(t *testing.T) {
	if _, err := new(Job).seat(257, 255, nil); err != nil {
		t.Errorf("65,535 threads: %v", err)
	}
	if _, err := new(Job).seat(1024, 64, nil); err == nil || !strings.Contains(err.Error(), "at most 65535 threads") {
		t.Errorf("65,536 threads: got %v, want a refusal", err)
	}
}
