package team

// Shift sends out to the same-numbered thread of worker to, while it fills in
// from that of worker from, with no box at either end. It returns when both are
// done. Each end must know the other's length.
func (t *Thread) Shift(to int, out []byte, from int, in []byte) {
	t.countSend(to, len(out))
	t.lane.Send(to, out)
	t.lane.Receive(from, in)
	t.Wait()
}

// ColumnGroupSize returns the number of workers that share each broadcast.
func (t *Thread) ColumnGroupSize() int { return len(t.worker.ColumnGroup) }

// Lends reports whether the receivers of a Box read it where it lies.
func (t *Thread) Lends() bool { return t.worker.Lend }
