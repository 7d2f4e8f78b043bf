package partition

import (
	"context"
	"math/bits"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// Placement says how firmly a vertex sits in a community. It ignores direction.
type Placement struct {
	Vertex, Community uint32
	// ShareInside is the share of the vertex's weight that goes to the community, or NaN if it has
	// no edge. A self-loop is inside, and counts twice.
	ShareInside float64
	// Second is the other community that the vertex has the most weight to, or -1 if there is none.
	// Of equal ones it is the lowest. ShareSecond is its share of the weight.
	Second      int
	ShareSecond float64
}

// Placements returns the placement of each membership, sorted by vertex and then by community. For a
// partition, pass [Partition.Members]: entry v is then that of vertex v. An edge takes a step for each
// community of its ends. The result does not depend on the number of threads; 0 means all cores.
func Placements(ctx context.Context, g *csr.Graph, cover Cover, threads int) ([]Placement, error) {
	var placements []Placement
	err := describe(ctx, g, cover, threads, func(d *describer) {
		p := placer{describer: d}
		if d.overlaps {
			p.memberships = cover.Memberships(g.Vertices())
		}
		offsets, _, _ := g.Rows()
		chunks := sched.Split(d.team, offsets, leastTaskCost)
		starts := make([]int, len(chunks))
		d.team.Each(len(chunks), func(_, i int) {
			count := 0
			for v := chunks[i].Lo; v < chunks[i].Hi; v++ {
				count += len(p.communitiesOf(uint32(v)))
			}
			starts[i] = count
		})
		placements = make([]Placement, sched.Scan(d.team, starts))
		d.team.Each(len(chunks), func(_, i int) {
			var tally communityTally
			free := placements[starts[i]:starts[i]]
			for v := chunks[i].Lo; v < chunks[i].Hi; v++ {
				free = p.appendPlacements(free, uint32(v), &tally)
			}
		})
	})
	if err != nil {
		return nil, err
	}
	return placements, nil
}

type placer struct {
	*describer
	memberships [][]uint32 // nil unless the communities overlap
}

func (p *placer) communitiesOf(v uint32) []uint32 {
	switch p.home[v] {
	case inNone:
		return nil
	case inSeveral:
		return p.memberships[v]
	}
	return p.home[v : v+1]
}

// appendPlacements appends one for each of v's communities.
func (p *placer) appendPlacements(placements []Placement, v uint32, tally *communityTally) []Placement {
	own := p.communitiesOf(v)
	if own == nil {
		return placements
	}
	loop := 2 * (p.graphs[0].Loop(int(v)) / p.unit)
	degree := p.tallyNeighbours(v, tally) + loop
	heaviest, next := tally.heaviestTwo()
	for _, c := range own {
		second := heaviest
		if second.community == c {
			second = next
		}
		placement := Placement{Vertex: v, Community: c, ShareInside: (tally.weightOf(c) + loop) / degree, Second: -1, ShareSecond: second.weight / degree}
		if second.community != inNone {
			placement.Second = int(second.community)
		}
		placements = append(placements, placement)
	}
	return placements
}

// tallyNeighbours fills the tally with v's weight to each community, and returns that to all neighbours.
func (p *placer) tallyNeighbours(v uint32, tally *communityTally) (degree float64) {
	entries := 0
	for _, g := range p.graphs {
		neighbours, _ := g.Row(int(v))
		entries += len(neighbours)
		for i := 0; i < len(neighbours) && p.overlaps; i++ {
			entries += len(p.memberships[neighbours[i]]) - 1
		}
	}
	tally.reset(min(entries, len(p.cover)))
	for _, g := range p.graphs {
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			weight := weightAt(weights, i, p.unit)
			degree += weight
			for _, c := range p.communitiesOf(u) {
				tally.add(c, weight)
			}
		}
	}
	return degree
}

type communityWeight struct {
	community uint32
	weight    float64
}

func (a communityWeight) beats(b communityWeight) bool {
	return a.weight > b.weight || a.weight == b.weight && a.community < b.community
}

// communityTally is a hash table of one vertex's weight to each community. Its size follows
// the vertex's degree, where an array would take memory for every community and worker.
type communityTally struct {
	slots   []uint32 // an index of entries + 1, or 0 if free
	shift   int
	entries []communityWeight
}

// reset empties the tally, and makes room for so many communities.
func (t *communityTally) reset(communities int) {
	width := bits.Len(uint(communities)) + 1
	t.slots = append(t.slots[:0], make([]uint32, 1<<width)...)
	t.shift, t.entries = 64-width, t.entries[:0]
}

func (t *communityTally) slot(community uint32) *uint32 {
	const goldenRatio = 0x9e3779b97f4a7c15
	i := int(uint64(community) * goldenRatio >> t.shift)
	for t.slots[i] != 0 && t.entries[t.slots[i]-1].community != community {
		i = (i + 1) & (len(t.slots) - 1)
	}
	return &t.slots[i]
}

func (t *communityTally) add(community uint32, weight float64) {
	slot := t.slot(community)
	if *slot == 0 {
		t.entries = append(t.entries, communityWeight{community: community})
		*slot = uint32(len(t.entries))
	}
	t.entries[*slot-1].weight += weight
}

func (t *communityTally) weightOf(community uint32) float64 {
	if slot := *t.slot(community); slot != 0 {
		return t.entries[slot-1].weight
	}
	return 0
}

// heaviestTwo gives inNone in place of a community that the tally does not have.
func (t *communityTally) heaviestTwo() (first, second communityWeight) {
	first.community, second.community = inNone, inNone
	for _, entry := range t.entries {
		if entry.beats(first) {
			first, second = entry, first
		} else if entry.beats(second) {
			second = entry
		}
	}
	return first, second
}
