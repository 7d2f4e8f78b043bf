//go:build !race

package arena

import (
	"fmt"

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

// adviseHuge is only a hint: without huge pages the kernels are slower, not wrong.
func adviseHuge(bytes []byte) { _ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) }
