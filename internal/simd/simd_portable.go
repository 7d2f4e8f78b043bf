//go:build !amd64 || purego || race

package simd

// Available is false off amd64, and under the race detector, which cannot see into assembly.
var Available = false

// Sift must not be called.
func Sift([]uint32, *uint32, *uint32, uint32, *uint32, *int64) (count int, all, foreign int64) {
	panic("simd: not available")
}

// SiftReals must not be called.
func SiftReals([]uint32, *float64, *[3]float64, *uint32, uint32, *uint32, *int64) (count int, all, foreign int64) {
	panic("simd: not available")
}

// Rank must not be called.
func Rank(*Ranking, *uint32, *uint32, int64, uint32, uint32, float32, int32) (best int64, bestSum, ownSum uint32) {
	panic("simd: not available")
}

// Outside must not be called.
func Outside([]uint32, uint32, uint32, *uint32) (count int) { panic("simd: not available") }
