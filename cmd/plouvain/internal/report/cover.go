package report

import (
	"github.com/plouvain/plouvain/internal/sorted"
	"github.com/plouvain/plouvain/sched"
)

const (
	// maxSharing is the number of rows on vertices, and on pairs of communities.
	maxSharing = 100
	// maxTags is the number of communities listed beside a vertex.
	maxTags = 24
	// namedShared is how many members describe what two communities share.
	namedShared = 8
)

// sharing says who is in several communities of a cover.
type sharing struct {
	Covered, Overlapping int
	Vertices             []vertexRow
	Pairs                []pairRow
}

// tag names a community, and opens it.
type tag struct {
	ID, Label string
	Colour    int
}

type vertexRow struct {
	Name        string
	Count, More int // of its communities, and of those without a tag
	Tags        []tag
}

type pairRow struct {
	Tags        [2]tag
	Count, More int // of the vertices in both, and of those not named
	Members     []string
}

func (s *split) tag(index int) tag {
	child := s.child(index)
	return tag{child.id, child.label, s.colour(index)}
}

func (p *page) addSharing(team *sched.Team, root *split) {
	p.Sharing = &sharing{}
	p.addSharedVertices(root)
	team.Check()
	p.addPairs(root)
	p.Profile = lengthChart("Communities of a vertex", "How many vertices are in each number of communities.", root.memberships)
}

func (p *page) addSharedVertices(root *split) {
	var shared []uint32
	for v, communities := range root.memberships {
		p.Sharing.Covered += min(len(communities), 1)
		if len(communities) > 1 {
			shared = append(shared, uint32(v))
		}
	}
	p.Sharing.Overlapping = len(shared)
	for _, v := range highest(shared, maxSharing, func(v uint32) float64 { return float64(len(root.memberships[v])) }) {
		communities := root.memberships[v]
		r := vertexRow{Name: root.name(v), Count: len(communities), More: max(0, len(communities)-maxTags)}
		for _, community := range communities[:r.Count-r.More] {
			r.Tags = append(r.Tags, root.tag(int(community)))
		}
		p.Sharing.Vertices = append(p.Sharing.Vertices, r)
	}
	if len(shared) > maxSharing {
		p.leaveOut("Of %s in several communities, the %d in most have a table of their own.", counted(len(shared), "vertex"), maxSharing)
	}
}

func (p *page) addPairs(root *split) {
	links := root.links(len(root.shown))
	for _, l := range links[:min(len(links), maxSharing)] {
		r := pairRow{Tags: [2]tag{root.tag(l.a), root.tag(l.b)}}
		for i := range sorted.Common(p.Cover[l.a], p.Cover[l.b]) {
			r.Count++
			if r.Count <= namedShared {
				r.Members = append(r.Members, root.name(p.Cover[l.a][i]))
			}
		}
		r.More = r.Count - len(r.Members)
		p.Sharing.Pairs = append(p.Sharing.Pairs, r)
	}
	if len(links) > maxSharing {
		p.leaveOut("Of %s in the table of communities that share members, the %d that share most are listed.", counted(len(links), "pair"), maxSharing)
	}
}
