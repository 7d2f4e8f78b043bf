package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// maxTies is the length of a list of related communities.
const maxTies = 5

// link is the total weight between two things in a drawing.
type link struct {
	a, b   int
	weight float64
}

// linkSums adds up the weights between count things.
type linkSums struct {
	count int
	sums  []float64
}

func newLinkSums(count int) linkSums { return linkSums{count, make([]float64, count*count)} }

func (l linkSums) add(a, b int, weight float64) { l.sums[min(a, b)*l.count+max(a, b)] += weight }

// strongestFirst returns the links, with weights as shares of the greatest.
func (l linkSums) strongestFirst() (links []link) {
	for i, sum := range l.sums {
		if a, b := i/l.count, i%l.count; sum > 0 && a != b {
			links = append(links, link{a, b, min(sum, math.MaxFloat64)})
		}
	}
	slices.SortStableFunc(links, func(x, y link) int { return cmp.Compare(y.weight, x.weight) })
	for i := len(links) - 1; i >= 0; i-- {
		links[i].weight /= links[0].weight
	}
	return links
}

// ties lists the groups that an opened one has most to do with.
type ties struct {
	Heading, Unit string
	Rows          []tie
}

type tie struct {
	part
	Amount float64
}

// ties returns the parts beside g that it has most weight to and, in a cover, most members in common with.
func (g group) ties() []ties {
	s, weights, shared := g.parent, map[uint32]float64{}, map[uint32]float64{}
	for _, u := range g.members() {
		for _, other := range s.partsOf(u) {
			shared[other]++
		}
		for v, weight := range edgesAt(s.undirected, u) {
			if s.holds(g.index, v) {
				continue
			}
			for _, other := range s.partsOf(v) {
				weights[other] += weight
			}
		}
	}
	delete(shared, uint32(g.index))
	unit := edgeNoun(s.graph) + "s"
	if s.graph.Weighted() {
		unit = "weight"
	}
	return []ties{{"Most members in common with", "members", s.strongest(shared)}, {"Most linked to", unit, s.strongest(weights)}}
}

func (s *split) strongest(amounts map[uint32]float64) (rows []tie) {
	for _, index := range highest(slices.Sorted(maps.Keys(amounts)), maxTies, func(index uint32) float64 { return amounts[index] }) {
		rows = append(rows, tie{s.part(int(index)), amounts[index]})
	}
	return rows
}

// links returns the weights between the count largest parts or, in a cover, their numbers of common members.
func (s *split) links(count int) []link {
	sums := newLinkSums(count)
	for a, members := range s.members[:count] {
		for _, u := range members {
			if s.parts == nil {
				earlier, _ := slices.BinarySearch(s.memberships[u], uint32(a))
				for _, b := range s.memberships[u][:earlier] {
					sums.add(a, int(b), 1)
				}
				continue
			}
			for v, weight := range edgesAt(s.undirected, u) {
				if b := int(s.parts[v]); b < a {
					sums.add(a, b, weight)
				}
			}
		}
	}
	return sums.strongestFirst()
}
