package report

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"slices"
	"strconv"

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

// coverPage is what cover.html is filled from.
type coverPage struct {
	*Content
	frame
	memberships [][]uint32
	parts       []part // of the communities in the table

	Covered, Overlapping int
	Whole, Map           *drawing
	Vertices             []vertexRow
	Pairs                []pairRow
	Rows                 []coverRow
	Sizes, Memberships   chart
	Index                string
	Indexed              int
}

// tag names a community.
type tag struct {
	Label  string
	Colour int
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

type coverRow struct {
	row
	Shared int // the members that are in another community too
}

func writeCover(ctx context.Context, w io.Writer, content *Content) error {
	p := &coverPage{Content: content, frame: newFrame(coverScript), memberships: content.Cover.Memberships(content.Graph.Vertices())}
	err := sched.Run(ctx, content.Threads, func(team *sched.Team) error {
		p.addRows(team)
		shared := p.sharedMembers(team)
		p.addPairs(shared)
		p.addDrawings(shared)
		p.Sizes = sizeChart(p.Cover, p.parts)
		p.Memberships = lengthChart("How many vertices are in each number of communities.", p.memberships)
		ranked := p.rankVertices()
		p.addVertices(ranked)
		return p.addIndex(team, ranked)
	})
	if err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "cover", p)
}

func (p *coverPage) name(v uint32) string { return clip(p.Graph.Name(int(v)), maxName) }

func (p *coverPage) tag(community uint32) tag {
	if p.Labels == nil {
		return tag{strconv.Itoa(int(community)), int(community % colours)}
	}
	return tag{clip(p.Labels[community], maxName), int(community % colours)}
}

// listed returns the first of v's communities, as many as a row lists.
func (p *coverPage) listed(v uint32) []uint32 {
	return p.memberships[v][:min(len(p.memberships[v]), maxTags)]
}

func (p *coverPage) addRows(team *sched.Team) {
	p.Rows = make([]coverRow, min(len(p.Cover), maxRows))
	team.Each(len(p.Rows), func(_, c int) { p.Rows[c] = p.row(uint32(c)) })
	for _, r := range p.Rows {
		p.parts = append(p.parts, r.part)
	}
	if len(p.Cover) > maxRows {
		p.leaveOut("The table of communities and that of their pairs cover the %d largest of %s.", maxRows, counted(len(p.Cover), "community"))
	}
}

func (p *coverPage) row(community uint32) coverRow {
	members, tag := p.Cover[community], p.tag(community)
	r := coverRow{row: row{Community: p.Measures.Communities[community], part: part{Label: tag.Label, Colour: tag.Colour, Vertices: len(members)}}}
	positions, within := make([]uint32, len(members)), make([]float64, len(members))
	for i, v := range members {
		if positions[i] = uint32(i); len(p.memberships[v]) > 1 {
			r.Shared++
		}
		neighbours, weights := p.Graph.Row(int(v))
		for at, j := range sorted.Common(neighbours, members) {
			weight := 1.0
			if weights != nil {
				weight = weights[at]
			}
			within[i], within[j] = within[i]+weight, within[j]+weight
		}
	}
	for _, i := range highest(positions, namedMembers, within) {
		r.Members = append(r.Members, p.name(members[i]))
	}
	return r
}

// sharedMembers links the communities of the table by their numbers of common members.
func (p *coverPage) sharedMembers(team *sched.Team) linkSums {
	sums := newLinkSums(len(p.Rows))
	for a, members := range p.Cover[:len(p.Rows)] {
		team.Check()
		for _, v := range members {
			for _, b := range p.memberships[v] {
				if int(b) >= a {
					break
				}
				sums.add(a, int(b), 1)
			}
		}
	}
	return sums
}

func (p *coverPage) addPairs(shared linkSums) {
	links := shared.strongestFirst()
	for _, l := range links[:min(len(links), maxSharing)] {
		r := pairRow{Tags: [2]tag{p.tag(uint32(l.a)), p.tag(uint32(l.b))}}
		for i := range sorted.Common(p.Cover[l.a], p.Cover[l.b]) {
			if r.Count++; r.Count <= namedShared {
				r.Members = append(r.Members, p.name(p.Cover[l.a][i]))
			}
		}
		r.More = r.Count - len(r.Members)
		p.Pairs = append(p.Pairs, r)
	}
	if len(links) > maxSharing {
		p.leaveOut("Of %s that share members, the %d that share most are listed.", counted(len(links), "pair"), maxSharing)
	}
}

// rankVertices puts first those in most communities, and then those of highest degree.
func (p *coverPage) rankVertices() []uint32 {
	ranked := byDegree(p.Graph)
	slices.SortStableFunc(ranked, func(u, v uint32) int { return cmp.Compare(len(p.memberships[v]), len(p.memberships[u])) })
	return ranked
}

func (p *coverPage) addVertices(ranked []uint32) {
	for _, communities := range p.memberships {
		p.Covered += min(len(communities), 1)
		if len(communities) > 1 {
			p.Overlapping++
		}
	}
	for _, v := range ranked[:min(p.Overlapping, maxSharing)] {
		r := vertexRow{Name: p.name(v), Count: len(p.memberships[v]), More: len(p.memberships[v]) - len(p.listed(v))}
		for _, community := range p.listed(v) {
			r.Tags = append(r.Tags, p.tag(community))
		}
		p.Vertices = append(p.Vertices, r)
	}
	if p.Overlapping > maxSharing {
		p.leaveOut("Of %s in several communities, the %d in most are listed until you search.", counted(p.Overlapping, "vertex"), maxSharing)
	}
}

// coverIndex is what the search looks through.
type coverIndex struct {
	Names       []string          `json:"names"`
	Counts      []int             `json:"counts"`
	Communities [][]uint32        `json:"communities"`
	Labels      map[uint32]string `json:"labels"` // where not the community's number
}

// coverIndexBudget is larger than a partition's, as this page has no views to pack.
const coverIndexBudget = indexBudget + viewBudget/2

func (p *coverPage) addIndex(team *sched.Team, ranked []uint32) (err error) {
	p.Index, p.Indexed, err = packIndex(team, ranked, coverIndexBudget, func(vertices []uint32) ([]byte, error) {
		x := coverIndex{Names: []string{}, Labels: map[uint32]string{}}
		for _, v := range vertices {
			x.Names, x.Counts = append(x.Names, p.Graph.Name(int(v))), append(x.Counts, len(p.memberships[v]))
			x.Communities = append(x.Communities, p.listed(v))
			for _, community := range p.listed(v) {
				if label := p.tag(community).Label; label != strconv.Itoa(int(community)) {
					x.Labels[community] = label
				}
			}
		}
		return json.Marshal(x)
	})
	if p.Indexed < len(ranked) {
		p.leaveOut("The search knows the %s in most communities, out of %s.", counted(p.Indexed, "vertex"), grouped(len(ranked)))
	}
	return err
}
