package plv

import (
	"encoding/binary"
	"unsafe"
)

// Element is what a section is made of.
type Element interface {
	uint8 | uint32 | uint64 | int64 | float64
}

// littleEndian tells whether this machine keeps numbers as the file does.
var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// Memory returns the bytes that values occupy, in this machine's order.
func Memory[T Element](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// view returns the little-endian numbers in bytes, in place where it can. Only
// nil gives nil.
func view[T Element](bytes []byte) []T {
	size := unsafe.Sizeof(T(0))
	start, count := unsafe.Pointer(unsafe.SliceData(bytes)), len(bytes)/int(size)
	switch {
	case bytes == nil:
		return nil
	case littleEndian && count > 0 && uintptr(start)%size == 0:
		return unsafe.Slice((*T)(start), count)
	}
	values := make([]T, count)
	_, _ = binary.Decode(bytes, binary.LittleEndian, values) // the length fits
	return values
}

// encode is the inverse of view.
func encode[T Element](values []T) []byte {
	if littleEndian {
		return Memory(values)
	}
	bytes, _ := binary.Append(nil, binary.LittleEndian, values) // every Element has a fixed size
	return bytes
}
