//go:build !purego && !race

package simd

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// Available says that the processor has AVX2, and wide that it has AVX-512 too.
var (
	Available = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT
	wide      = Available && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL &&
		cpu.X86.HasAVX512CD && cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasBMI2
)

// setBits lists the places of the bits that are set in each byte. AVX2 has no instruction that
// packs the chosen lanes of a vector, and permutes it by this list instead.
//
//nolint:unused // the assembly reads it
var setBits = func() (places [256][8]uint8) {
	for mask := range places {
		for i, rest := 0, uint8(mask); rest != 0; i, rest = i+1, rest&(rest-1) {
			places[mask][i] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return places
}()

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

// Best sums the weights of equal labels, in quadratic time. It returns the highest
// positive total·sum − price·volumes[label] − stay, and the lowest label^tieBreak
// that has it; or else zeros. A volume up to limit counts as limit − volume if total·sum
// is above leastReward. There must be at least one label, and
// both lists need [Slack].
//
//go:noescape
func Best(labels []uint32, weights, volumes *int64, total, price, stay, leastReward float64, limit int64, tieBreak uint32) (gain float64, tag uint32)

// Outside writes to kept the values whose difference from from, modulo 2^32, is at
// least width, and returns how many there are.
//
//go:noescape
func Outside(values []uint32, from, width uint32, kept *uint32) (count int)

// The functions above jump to these unless wide is set.
var _, _, _, _ = siftAVX2, siftRealsAVX2, bestAVX2, outsideAVX2

func siftAVX2(row []uint32, counts, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)
func siftRealsAVX2(row []uint32, reals *float64, scale *[3]float64, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)
func bestAVX2(labels []uint32, weights, volumes *int64, total, price, stay, leastReward float64, limit int64, tieBreak uint32) (gain float64, tag uint32)
func outsideAVX2(values []uint32, from, width uint32, kept *uint32) (count int)
