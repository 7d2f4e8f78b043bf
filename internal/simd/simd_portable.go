//go:build !amd64 || purego || race

package simd

// Available is false off amd64, and under the race detector, which cannot see into assembly.
var Available, wide = false, false

// Sift must not be called.
func Sift([]uint32, *uint32, *uint32, uint32, *uint32, *int64) (count int, all, foreign int64) {
	panic("simd: not available")
}

// SiftReals must not be called.
func SiftReals([]uint32, *float64, *[3]float64, *uint32, uint32, *uint32, *int64) (count int, all, foreign int64) {
	panic("simd: not available")
}

// Best must not be called.
func Best([]uint32, *int64, *int64, float64, float64, float64, float64, int64, uint32) (gain float64, tag uint32) {
	panic("simd: not available")
}

// Outside must not be called.
func Outside([]uint32, uint32, uint32, *uint32) (count int) { panic("simd: not available") }
