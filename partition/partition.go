// Package partition holds partitions of a graph's vertices into communities,
// scores and compares them, and reads and writes them.
package partition

import (
	"cmp"
	"slices"
)

// Partition gives each vertex the number of its community. Every method returns
// it in canonical form: communities count from 0, largest first, ties by first
// vertex.
type Partition []uint32

// Hierarchy is a list of nested partitions of the same vertices, finest first:
// each community lies inside one community of the next level.
type Hierarchy []Partition

// FromLabels returns the canonical partition in which two vertices share a
// community when they have the same label.
func FromLabels[Label comparable](labels []Label) Partition {
	p := make(Partition, len(labels))
	seen := make(map[Label]uint32)
	var sizes []int
	for v, label := range labels {
		community, known := seen[label]
		if !known {
			community = uint32(len(sizes))
			seen[label] = community
			sizes = append(sizes, 0)
		}
		p[v] = community
		sizes[community]++
	}
	order := make([]uint32, len(sizes))
	for community := range order {
		order[community] = uint32(community)
	}
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(sizes[b], sizes[a]) })
	rank := make([]uint32, len(order))
	for position, community := range order {
		rank[community] = uint32(position)
	}
	for v, community := range p {
		p[v] = rank[community]
	}
	return p
}

// Count returns one more than the highest community number: in canonical form,
// the number of communities.
func (p Partition) Count() int {
	if len(p) == 0 {
		return 0
	}
	return int(slices.Max(p)) + 1
}

// Sizes returns the number of vertices in each community.
func (p Partition) Sizes() []int {
	sizes := make([]int, p.Count())
	for _, community := range p {
		sizes[community]++
	}
	return sizes
}

// Members returns the vertices of each community, in increasing order.
func (p Partition) Members() [][]uint32 {
	sizes := p.Sizes()
	members, free := make([][]uint32, len(sizes)), make([]uint32, len(p))
	for community, size := range sizes {
		members[community], free = free[:0:size], free[size:]
	}
	for v, community := range p {
		members[community] = append(members[community], uint32(v))
	}
	return members
}
