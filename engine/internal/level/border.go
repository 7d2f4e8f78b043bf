package level

import (
	"encoding/binary"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// Border says how likely a vertex is to move. Each state includes the bits of the one before.
type Border = byte

// The border states.
const (
	Interior Border = 0b00 // all its neighbours are in its community
	Firm     Border = 0b01 // most of them are
	Loose    Border = 0b11
)

// BorderOf returns the state of a vertex. Only one with foreign neighbours may be loose.
func BorderOf(hasForeign, loose bool) Border { return Border(OneIf(hasForeign) | OneIf(loose)<<1) }

// AddAtLeast adds the vertices that are loose, or with [Firm] also the firm ones.
func (b Bitset) AddAtLeast(team *sched.Team, borders []Border, least Border) {
	// A product with gatherBits brings the low bit of each byte into the top byte.
	const lowBits, gatherBits = 0x0101010101010101, 0x0102040810204080
	team.Ranges(len(b), VertexGrain/4, func(_, lo, hi int) {
		for word := lo; word < hi; word++ {
			var padded [64]Border
			copy(padded[:], borders[64*word:])
			for i := 0; i < 64; i += 8 {
				eight := binary.LittleEndian.Uint64(padded[i:]) >> (least >> 1) & lowBits
				b[word] |= eight * gatherBits >> 56 << i
			}
		}
	})
}

// InheritInterior makes each vertex interior whose cluster is, or was left out of the upper level.
func InheritInterior(team *sched.Team, borders []Border, cluster []uint32, upper []Border) {
	team.Ranges(len(cluster), VertexGrain, func(_, lo, hi int) {
		part := borders[lo:hi]
		for i, c := range cluster[lo:hi] {
			if int(c) < len(upper) {
				part[i] *= upper[c] & Firm
			} else {
				part[i] = Interior
			}
		}
	})
}

// CostsByShare sums the costs of the vertices by their shares.
func CostsByShare(team *sched.Team, g *Graph, shares []uint8) [policy.WholeShare + 1]int {
	type costs = [policy.WholeShare + 1]int
	return sched.Reduce(team, len(shares), 4*VertexGrain, costs{}, func(_, lo, hi int) (sums costs) {
		for v := lo; v < hi; v++ {
			sums[shares[v]] += g.Degree(uint32(v)) + 1
		}
		return sums
	}, func(a, b costs) costs {
		for share := range a {
			a[share] += b[share]
		}
		return a
	})
}
