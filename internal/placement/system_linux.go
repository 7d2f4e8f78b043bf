package placement

import (
	"math/bits"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allowed returns the processors that the calling thread may use.
func Allowed() ([]Processor, error) {
	var set unix.CPUSet
	if err := unix.SchedGetaffinity(0, &set); err != nil {
		return nil, err
	}
	var ids []int
	for id := 0; len(ids) < set.Count(); id++ {
		if set.IsSet(id) {
			ids = append(ids, id)
		}
	}
	return Describe(os.DirFS("/sys/devices/system/cpu"), ids), nil
}

// Bind keeps the calling goroutine on one processor, until it calls unbind.
func Bind(p Processor) (unbind func(), err error) {
	var before, only unix.CPUSet
	only.Set(p.ID)
	runtime.LockOSThread()
	err = unix.SchedGetaffinity(0, &before)
	if err == nil {
		err = unix.SchedSetaffinity(0, &only)
	}
	if err != nil {
		runtime.UnlockOSThread()
		return nil, err
	}
	return func() {
		if unix.SchedSetaffinity(0, &before) == nil { // else no other goroutine may inherit the thread
			runtime.UnlockOSThread()
		}
	}, nil
}

// Interleave has the pages of a mapping come from some nodes in turn, as they are first touched.
func Interleave(mapping []byte, nodes []int) error {
	const interleave = 3 // the kernel's number for the policy
	mask := make([]uint, nodes[len(nodes)-1]/bits.UintSize+2)
	for _, node := range nodes {
		mask[node/bits.UintSize] |= 1 << (node % bits.UintSize)
	}
	_, _, errno := unix.Syscall6(unix.SYS_MBIND, uintptr(unsafe.Pointer(&mapping[0])), uintptr(len(mapping)),
		interleave, uintptr(unsafe.Pointer(&mask[0])), uintptr(len(mask)*bits.UintSize), 0)
	if errno != 0 {
		return errno
	}
	return nil
}
