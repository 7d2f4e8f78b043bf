package collective

import (
	"fmt"
	"reflect"
	"unsafe"
)

// memory returns the bytes that values occupy. All ranks run the same program
// on the same kind of processor, so nothing is encoded.
func memory[T any](values []T) []byte {
	start := unsafe.SliceData(values)
	return unsafe.Slice((*byte)(unsafe.Pointer(start)), len(values)*int(unsafe.Sizeof(*start)))
}

// requirePlain panics if T holds a pointer, which would work within one process
// and so pass every test on the stand-in.
func requirePlain[T any]() {
	if t := reflect.TypeFor[T](); !isPlain(t) {
		panic(fmt.Sprintf("collective: %v holds a pointer", t))
	}
}

func isPlain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !isPlain(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128 // booleans and numbers
}
