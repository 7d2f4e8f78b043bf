//go:build !race

package arena

import (
	"fmt"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

func newBlock(size int) block {
	if size < worthHugePage {
		return heapBlock(size)
	}
	mapping, err := unix.Mmap(-1, 0, roundUp(size, hugePage)+hugePage,
		unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		// sched.Run turns this into an error, where the Go heap would end the process.
		panic(fmt.Errorf("out of memory: cannot get %d MB more: %w", size>>20, err))
	}
	bytes := aligned(mapping, hugePage)
	adviseHuge(bytes)
	return block{bytes: bytes, release: func() { _ = unix.Munmap(mapping) }}
}

// heapPages returns whole huge pages of the Go heap, zero and untouched. make would clear
// them all, on one thread and on small pages, whenever the first of them has been used
// before. A strings.Builder gets memory that is not cleared, and the system drops its pages.
func heapPages(size int) []byte {
	var owner strings.Builder
	owner.Grow(size + hugePage)
	owner.WriteByte(0)
	bytes := aligned(unsafe.Slice(unsafe.StringData(owner.String()), owner.Cap()), hugePage)[:size]
	adviseHuge(bytes)
	if unix.Madvise(bytes, unix.MADV_DONTNEED) != nil {
		clear(bytes)
	}
	return bytes
}

// adviseHuge is only a hint: without huge pages the kernels are slower, not wrong.
func adviseHuge(bytes []byte) { _ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) }
