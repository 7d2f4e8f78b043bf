//go:build !purego && !race

package simd

import "golang.org/x/sys/cpu"

// Available says that the processor has the parts of AVX-512 that the loops use.
var Available = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL &&
	cpu.X86.HasAVX512CD && cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// Sift looks up labels[u] for each u in row, which must not be empty. It writes
// those that differ from own to kept, and their counts to weights. With nil counts
// each is 1, and some equal labels are merged. It returns how many it wrote, and
// the sums of all counts and of the foreign ones, which must fit 32 bits.
//
//go:noescape
func Sift(row []uint32, counts, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)

// SiftReals is [Sift] for real weights, each of which counts as
// max(int64(min(real, scale[2])·scale[0]·scale[1] + 0.5), 1).
//
//go:noescape
func SiftReals(row []uint32, reals *float64, scale *[3]float64, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)
