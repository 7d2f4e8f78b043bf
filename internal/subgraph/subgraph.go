// Package subgraph takes some vertices, and the arcs among them, out of a graph in compressed rows.
package subgraph

import (
	"math/bits"

	"github.com/plouvain/plouvain/sched"
)

// Rows is a graph whose row v is the part of Targets and Weights from Offsets[v] to Offsets[v+1]. Weights may be nil.
type Rows struct {
	Offsets []int64
	Targets []uint32
	Weights []float64
}

// Of returns the subgraph whose i-th vertex is members[i]. The members must differ, and a row keeps its order.
// Time and memory follow the members and their rows, so a small part of a large graph is cheap.
func Of(team *sched.Team, g Rows, members []uint32) Rows {
	var arcs int64
	for _, v := range members {
		arcs += g.Offsets[v+1] - g.Offsets[v]
	}
	sub := Rows{Offsets: make([]int64, len(members)+1), Targets: make([]uint32, 0, arcs)}
	if g.Weights != nil {
		sub.Weights = make([]float64, 0, arcs)
	}
	places := newIndex(members)
	for i, v := range members {
		team.Check()
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			if place := places.slot(g.Targets[arc]).place; place != 0 {
				sub.Targets = append(sub.Targets, place-1)
				if g.Weights != nil {
					sub.Weights = append(sub.Weights, g.Weights[arc])
				}
			}
		}
		sub.Offsets[i+1] = int64(len(sub.Targets))
	}
	return sub
}

// index is a hash table of the members, at most half full. A map would take several times as long for each arc.
type index []entry

// entry has a member's place in the list, counted from 1. The place of an empty entry is 0.
type entry struct{ vertex, place uint32 }

func newIndex(members []uint32) index {
	table := make(index, 2<<bits.Len(uint(len(members))))
	for i, v := range members {
		*table.slot(v) = entry{v, uint32(i + 1)}
	}
	return table
}

// slot returns v's entry, or the empty one where it would go.
func (table index) slot(v uint32) *entry {
	const goldenRatio = 0x9e3779b97f4a7c15 // Fibonacci hashing spreads a run of vertices evenly
	at, _ := bits.Mul64(uint64(v)*goldenRatio, uint64(len(table)))
	for table[at].vertex != v && table[at].place != 0 {
		at = (at + 1) & uint64(len(table)-1)
	}
	return &table[at]
}
