//go:build unix

package plv

import (
	"os"

	"golang.org/x/sys/unix"
)

// Map returns the whole of a file, mapped read-only, and the function that
// unmaps it. It returns nil for what cannot be mapped, such as a pipe.
func Map(file *os.File) (data []byte, unmap func() error) {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() || int64(int(info.Size())) != info.Size() {
		return nil, nil
	}
	if data, err = unix.Mmap(int(file.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED); err != nil {
		return nil, nil
	}
	return data, func() error { return unix.Munmap(data) }
}
