//go:build !purego

package prefetch

import "unsafe"

//go:noescape
func at(array unsafe.Pointer, size uintptr, indices []uint32)

//go:noescape
func toWrite(array unsafe.Pointer, size uintptr, indices []uint32)

//go:noescape
func through(array unsafe.Pointer, size uintptr, labels, indices []uint32)

//go:noescape
func rows(array unsafe.Pointer, size uintptr, offsets []int64, vertices []uint32)

//go:noescape
func all(array unsafe.Pointer, bytes uintptr)
