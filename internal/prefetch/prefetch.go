// Package prefetch asks the processor for memory that a kernel is about to use,
// so that many cache misses overlap instead of following each other. Everything
// here is a hint: no result depends on it, and off amd64 it does nothing.
package prefetch

import "unsafe"

// At asks for array[i], for each of the indices.
func At[T uint32 | uint64 | int64](array []T, indices []uint32) {
	at(unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0]), indices)
}

// ToWrite is [At] for elements that will be written: it also takes their cache
// lines from other cores, which an atomic write would otherwise wait for.
func ToWrite[T uint8 | uint32 | uint64 | int64](array []T, indices []uint32) {
	toWrite(unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0]), indices)
}

// Through asks for array[labels[i]], for each of the indices that labels has.
func Through[T uint32 | int64](array []T, labels, indices []uint32) {
	through(unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0]), labels, indices)
}

// Rows asks for up to 512 bytes of array[offsets[v]:offsets[v+1]], for each of the
// vertices that offsets has. It rounds up to 64, because a vector load waits even
// for the lanes that it leaves out.
func Rows[T uint32 | float64](array []T, offsets []int64, vertices []uint32) {
	rows(unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0]), offsets, vertices)
}

// All asks for the whole of a short array.
func All[T uint32 | int64 | float64](array []T) {
	all(unsafe.Pointer(unsafe.SliceData(array)), uintptr(len(array))*unsafe.Sizeof(array[0]))
}
