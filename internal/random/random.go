// Package random is a one-word generator (SplitMix64; Steele, Lea and Flood
// 2014) for kernels. Its sequence is fixed here, not by the Go release, and a
// stream costs nothing to start, so each task can derive its own from the seed
// and give the same result on any worker.
package random

import "math/bits"

const goldenGamma = 0x9e3779b97f4a7c15

// Source is a stream of random numbers. A *Source is a math/rand/v2 Source.
type Source struct{ state uint64 }

// New returns the stream for a seed.
func New(seed uint64) Source { return Source{mix(seed)} }

// Derive returns the seed of the index-th independent stream under seed.
func Derive(seed, index uint64) uint64 { return mix(mix(seed) + (index+1)*goldenGamma) }

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	s.state += goldenGamma
	return mix(s.state)
}

// Below returns a number in [0, n).
func (s *Source) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Float64 returns a number in [0, 1).
func (s *Source) Float64() float64 { return float64(float64(s.Uint64()>>11) * 0x1p-53) }

// Shuffle permutes items uniformly.
func Shuffle[T any](s *Source, items []T) {
	for i := len(items) - 1; i > 0; i-- {
		j := s.Below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
