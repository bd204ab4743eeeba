package splitmix

import "testing"

func TestTheSequenceIsThePublishedOne(t *testing.T) {
	for i, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := At(1234567, uint64(i+1)); got != want {
			t.Errorf("word %d is %d, want %d", i+1, got, want)
		}
	}
}
