//go:build purego || race

package unchecked

// At returns &array[i].
func At[T uint8 | uint32 | int64, Index uint32 | int64](array []T, i Index) *T { return &array[i] }
