package control

import (
	"os"
	"sync"

	"github.com/vmihailenco/msgpack/v5"
	"golang.org/x/sys/unix"
)

// Socket is one end of the connection between the launcher and a worker. It
// ends when the other process does, however that came about.
type Socket struct {
	file    *os.File
	decoder *msgpack.Decoder
	sending sync.Mutex
}

// Pair returns the launcher's end of a new connection, and the file from which
// the worker makes the other.
func Pair() (*Socket, *os.File, error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	return Open(fds[0]), os.NewFile(uintptr(fds[1]), "control socket"), nil
}

// Open takes over the descriptor fd.
func Open(fd int) *Socket {
	// A blocked read would hold an operating system thread and outlast Close.
	_ = unix.SetNonblock(fd, true)
	file := os.NewFile(uintptr(fd), "control socket")
	return &Socket{file: file, decoder: msgpack.NewDecoder(file)}
}

// Close ends the connection and any call that waits on it.
func (s *Socket) Close() { s.file.Close() }

// SendOrder is the launcher's one word.
func (s *Socket) SendOrder(order []byte) error { return s.write(Encode(order)) }

// ReceiveOrder waits for it.
func (s *Socket) ReceiveOrder() ([]byte, error) { return s.decoder.DecodeBytes() }

// Send may be called from any of a worker's threads.
func (s *Socket) Send(m Message) error { return s.write(Encode(m)) }

// Receive waits for the worker's next message.
func (s *Socket) Receive() (m Message, err error) {
	err = s.decoder.Decode(&m)
	return m, err
}

func (s *Socket) write(data []byte) error {
	s.sending.Lock()
	defer s.sending.Unlock()
	_, err := s.file.Write(data)
	return err
}
