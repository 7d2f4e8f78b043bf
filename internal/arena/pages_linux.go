//go:build !race

package arena

import (
	"fmt"

	"golang.org/x/sys/unix"
)

func mapBlock(size int) block {
	mapping, err := unix.Mmap(-1, 0, roundUp(size, hugePage)+hugePage,
		unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		// sched.Run turns this into an error, where the Go heap would end the process.
		panic(fmt.Errorf("out of memory: cannot get %d MB more: %w", size>>20, err))
	}
	return block{bytes: aligned(mapping, hugePage), release: func() { _ = unix.Munmap(mapping) }}
}

// heapPages returns whole huge pages of the Go heap, zero and untouched: the system drops what they held.
func heapPages(size int) []byte {
	bytes := aligned(uncleared(size+hugePage), hugePage)[:size]
	adviseHuge(bytes)
	if unix.Madvise(bytes, unix.MADV_DONTNEED) != nil {
		clear(bytes)
	}
	return bytes
}

// adviseHuge is only a hint: without huge pages the kernels are slower, not wrong.
func adviseHuge(bytes []byte) { _ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) }

// dropPages may fail, which leaves the work to the unmapping.
func dropPages(bytes []byte) { _ = unix.Madvise(bytes, unix.MADV_DONTNEED) }
