//go:build !amd64 || purego

package prefetch

import "unsafe"

func at(unsafe.Pointer, uintptr, []uint32)                {}
func toWrite(unsafe.Pointer, uintptr, []uint32)           {}
func through(unsafe.Pointer, uintptr, []uint32, []uint32) {}
func rows(unsafe.Pointer, uintptr, []int64, []uint32)     {}
func all(unsafe.Pointer, uintptr)                         {}
