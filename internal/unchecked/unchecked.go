//go:build !purego && !race

// Package unchecked indexes arrays without a bounds check, for the engine's innermost loops, where the checks
// take a quarter of the time. Under the race detector, or the tag purego, every index is checked.
package unchecked

import "unsafe"

// At returns &array[i]. The caller guarantees that i is in range.
func At[T uint8 | uint32 | int64, Index uint32 | int64](array []T, i Index) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(array)), uintptr(i)*unsafe.Sizeof(array[0])))
}
