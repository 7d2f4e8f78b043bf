package engine

import (
	"encoding/binary"

	"github.com/plouvain/plouvain/sched"
)

// standing says how likely a vertex is to move. Each includes the bits of the one before.
type standing = byte

const (
	enclosed standing = 0b00 // all its neighbours are in its community
	firm     standing = 0b01 // most of them are
	loose    standing = 0b11
)

func standingOf(onBorder, contested bool) standing {
	return standing(oneIf(onBorder) | oneIf(contested)<<1)
}

// addAtLeast adds the vertices that are loose, or with firm also the firm ones.
func (b bitset) addAtLeast(team *sched.Team, standings []standing, least standing) {
	// A product with gatherBits brings the low bit of each byte into the top byte.
	const lowBits, gatherBits = 0x0101010101010101, 0x0102040810204080
	team.Ranges(len(b), vertexGrain/4, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			var padded [64]standing
			copy(padded[:], standings[64*word:])
			for i := 0; i < 64; i += 8 {
				eight := binary.LittleEndian.Uint64(padded[i:]) >> (least >> 1) & lowBits
				b[word] |= eight * gatherBits >> 56 << i
			}
		}
	})
}

// inherit encloses each vertex whose cluster is enclosed, or was left behind.
func inherit(team *sched.Team, standings []standing, cluster []uint32, upper []standing) {
	team.Ranges(len(cluster), vertexGrain, func(_, lo, hi int) {
		part := standings[lo:hi]
		for i, c := range cluster[lo:hi] {
			if int(c) < len(upper) {
				part[i] *= upper[c] & firm
			} else {
				part[i] = enclosed
			}
		}
	})
}
