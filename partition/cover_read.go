package partition

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/table"
)

// membership is a row that gives a vertex a further community.
type membership struct {
	vertex uint32
	label  string
}

// Cover returns every membership in the file, the rows counted in Conflicts too.
// The communities come largest first, each with its text in the file.
func (f *File) Cover() (cover Cover, labels []string) {
	type community struct {
		label   string
		members []uint32
	}
	var communities []community
	numbers := make(map[string]int)
	join := func(v uint32, label string) {
		number, known := numbers[label]
		if !known {
			number = len(communities)
			numbers[label], communities = number, append(communities, community{label: label})
		}
		communities[number].members = append(communities[number].members, v)
	}
	for v, first := range f.Communities {
		if f.Labels[first] != "" {
			join(uint32(v), f.Labels[first])
		}
	}
	for _, m := range f.further {
		join(m.vertex, m.label)
	}
	for i, c := range communities {
		slices.Sort(c.members)
		communities[i].members = slices.Compact(c.members)
	}
	slices.SortStableFunc(communities, func(a, b community) int {
		return cmp.Or(cmp.Compare(len(b.members), len(a.members)), slices.Compare(a.members, b.members))
	})
	for _, c := range communities {
		cover, labels = append(cover, c.members), append(labels, c.label)
	}
	return cover, labels
}

// CoverMismatch is [File.Mismatch] for a cover, which may put a vertex in any
// number of communities. It is nil if Unknown is 0.
func (f *File) CoverMismatch() error {
	if f.Unknown == 0 {
		return nil
	}
	return &table.Error{Name: f.name, Problem: f.mismatches[min(f.Missing, 1)]} // any line on missing vertices comes first
}

// VertexFinder returns a function that finds g's vertices by name, as [Read] does.
// Its first call may index all the names. It is not safe for concurrent use.
func VertexFinder(g *csr.Graph) func(name string) (v int, known bool) {
	index := &nameIndex{graph: g}
	return func(name string) (int, bool) {
		index.next = 0 // so that the first of two vertices with one name is always the one found
		return index.find(name, func(int) bool { return false })
	}
}
