package memfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// Create returns an empty file. The kernel lists it under its kind, and errors call it name.
func Create(kind, name string) (*os.File, error) {
	fd, err := unix.MemfdCreate("numagraph-"+kind, unix.MFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	return os.NewFile(uintptr(fd), name), nil
}
