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
	if data = mapPages(file, 0, int(info.Size())); data == nil {
		return nil, nil
	}
	return data, func() error { return unix.Munmap(data) }
}

// mapPages returns nil for what cannot be mapped.
func mapPages(file *os.File, start int64, length int) []byte {
	pages, _ := unix.Mmap(int(file.Fd()), start, length, unix.PROT_READ, unix.MAP_SHARED)
	return pages
}

// release takes the pages out of the process's memory, until they are read again.
func (m mapping) release() { _ = unix.Madvise(m.pages, unix.MADV_DONTNEED) } // it is only advice

func (m mapping) unmap() { _ = unix.Munmap(m.pages) } // it fails only without pages
