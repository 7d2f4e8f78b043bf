//go:build !purego && !race

package simd

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// Available says that the processor has AVX2.
var Available = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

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

// Sift looks up labels[u] for each u in row, which must not be empty. It writes those that differ
// from own to kept, and their counts to weights. With nil counts each is 1. It returns how many it
// wrote, and the sums of all counts and of the foreign ones, which must fit 32 bits.
//
//go:noescape
func Sift(row []uint32, counts, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)

// SiftReals is [Sift] for real weights, each of which counts as
// max(int64(min(real, scale[2])·scale[0]·scale[1] + 0.5), 1).
//
//go:noescape
func SiftReals(row []uint32, reals *float64, scale *[3]float64, labels *uint32, own uint32, kept *uint32, weights *int64) (count int, all, foreign int64)

// Rank sums the counts of a vertex's row by label; with nil counts each is 1. A label's rank has the bits of
// its score, sum − price·|volume − favoured|, above its hash XOR tieBreak. Rank returns the highest, or 0 if none
// is positive, and the sums of that label and of the vertex's own. The row has from 1 to [MostRanked] arcs.
//
//go:noescape
func Rank(r *Ranking, row, counts *uint32, arcs int64, vertex, tieBreak uint32, price float32, favoured int32) (best int64, bestSum, ownSum uint32)

// Outside writes to kept the values whose difference from from, modulo 2^32, is at
// least width, and returns how many there are. There must be at least one value.
//
//go:noescape
func Outside(values []uint32, from, width uint32, kept *uint32) (count int)
