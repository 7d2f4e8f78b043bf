package report

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/plouvain/plouvain/sched"
)

const (
	// indexBudget is the packed size of the index. It leaves room for the views of the first map.
	indexBudget = 3_300_000
	// maxIndexed is about the most that a browser searches as one types.
	maxIndexed = 1_000_000
	// unindexed is the entry of a vertex that the index has no room for.
	unindexed = -1
)

// index is the vertices that the page can find and list. Its columns have an entry for each, in the
// order of their names, so that a name is mostly the start of the one before and compresses well.
type index struct {
	Kept        []int             `json:"kept"`        // UTF-16 units that a name keeps of the one before
	Endings     []string          `json:"endings"`     // what follows them
	Counts      []int             `json:"counts"`      // of each vertex's communities
	Communities []uint32          `json:"communities"` // of one vertex after another
	Labels      map[uint32]string `json:"labels"`      // where that is not the community's number
	// Only nested groups have these: each community's path, and the part of the whole graph that holds it.
	Paths map[uint32]string `json:"paths,omitempty"`
	Tops  map[uint32]uint32 `json:"tops,omitempty"`

	Attributes []indexedAttribute `json:"attributes,omitempty"`
}

// namedVertex is a vertex, and what it is sorted by.
type namedVertex struct {
	vertex uint32
	digits int // the length of a name that is a number, so that 9 comes before 10
	name   string
}

// addIndex packs all the vertices, or as many of the most wanted as fit.
func (p *page) addIndex(team *sched.Team, root *split) error {
	ranked := root.mostWanted()
	for count := min(len(ranked), maxIndexed); ; {
		team.Check()
		vertices := p.byName(ranked[:count])
		x := p.newIndex(root, vertices)
		text, err := json.Marshal(x)
		if err != nil {
			return err
		}
		p.Packed.Index = pack(text)
		if len(p.Packed.Index) <= indexBudget {
			p.adoptIndex(vertices)
			return p.addAttributes(team, x, vertices)
		}
		// Fewer names compress less well, so aim a tenth lower.
		count = int(0.9 * float64(count) * indexBudget / float64(len(p.Packed.Index)))
	}
}

// addAttributes packs the index again, with each attribute that still fits: finding a vertex matters more.
func (p *page) addAttributes(team *sched.Team, x index, vertices []namedVertex) error {
	columns, sizes := make([]indexedAttribute, len(p.Attributes)), make([]int, len(p.Attributes))
	team.Each(len(columns), func(_, i int) {
		columns[i] = indexAttribute(p.Attributes[i], vertices)
		text, _ := json.Marshal(columns[i]) // any failure shows below
		sizes[i] = len(pack(text))
	})
	room := indexBudget - len(p.Packed.Index)
	var omitted []string
	for i, column := range columns {
		if sizes[i] > room {
			omitted = append(omitted, clipName(column.Name))
			continue
		}
		x.Attributes, room = append(x.Attributes, column), room-sizes[i]
	}
	if omitted != nil {
		p.leaveOut("The member lists have no room for %s: %s.", counted(len(omitted), "attribute"), clip(strings.Join(omitted, ", "), 10*maxName))
	}
	if x.Attributes == nil {
		return nil
	}
	text, err := json.Marshal(x)
	p.Packed.Index = pack(text)
	return err
}

func (p *page) adoptIndex(vertices []namedVertex) {
	p.Packed.Vertices, p.Packed.LookUp = p.Graph.Vertices(), p.LookUp
	p.entries = slices.Repeat([]int32{unindexed}, p.Graph.Vertices())
	for entry, v := range vertices {
		p.entries[v.vertex] = int32(entry)
	}
	if len(vertices) < len(p.entries) {
		p.leaveOut("The search and the member lists know the %s of highest degree, out of %s. %s",
			counted(len(vertices), "vertex"), grouped(len(p.entries)), p.LookUp)
	}
}

// mostWanted returns the vertices: those that the table names, then those in most communities, then those of highest degree.
func (s *split) mostWanted() []uint32 {
	keys := make([]uint64, s.graph.Vertices())
	for v := range keys {
		neighbours, _ := s.undirected.Row(v)
		keys[v] = uint64(len(s.partsOf(uint32(v))))<<32 | uint64(len(neighbours))
	}
	for _, part := range s.shown {
		for _, v := range part.named {
			keys[v] |= 1 << 63
		}
	}
	vertices := firstNumbers(len(keys))
	slices.SortFunc(vertices, func(u, v uint32) int { return cmp.Or(cmp.Compare(keys[v], keys[u]), cmp.Compare(u, v)) })
	return vertices
}

func (p *page) byName(vertices []uint32) []namedVertex {
	named := make([]namedVertex, len(vertices))
	for i, v := range vertices {
		named[i] = namedVertex{vertex: v, name: p.Graph.Name(int(v))}
		if strings.Trim(named[i].name, "0123456789") == "" {
			named[i].digits = len(named[i].name)
		}
	}
	slices.SortFunc(named, func(a, b namedVertex) int {
		return cmp.Or(cmp.Compare(a.digits, b.digits), strings.Compare(a.name, b.name), cmp.Compare(a.vertex, b.vertex))
	})
	return named
}

func (p *page) newIndex(root *split, vertices []namedVertex) index {
	x := index{
		Kept: []int{}, Endings: []string{}, Counts: []int{}, Communities: []uint32{},
		Labels: map[uint32]string{}, Paths: map[uint32]string{}, Tops: map[uint32]uint32{},
	}
	var previous []rune
	for _, v := range vertices {
		name, common, units := []rune(v.name), 0, 0
		for common < min(len(name), len(previous)) && name[common] == previous[common] {
			common, units = common+1, units+utf16.RuneLen(name[common])
		}
		x.Kept, x.Endings, previous = append(x.Kept, units), append(x.Endings, string(name[common:])), name

		communities := root.partsOf(v.vertex)
		if p.Paths != nil {
			community := p.Communities[v.vertex]
			x.Paths[community], x.Tops[community], communities = p.path(community), communities[0], []uint32{community}
		}
		x.Counts, x.Communities = append(x.Counts, len(communities)), append(x.Communities, communities...)
		for _, community := range communities {
			if label := p.label(int(community)); label != strconv.Itoa(int(community)) {
				x.Labels[community] = label
			}
		}
	}
	return x
}
