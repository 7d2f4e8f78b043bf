package score

// With --time the graph has a copy of each vertex for every window that it is in. A table of
// attributes names the vertex once, and the counts take it once, or the same person in a
// hundred windows would pass for a hundred pieces of evidence.

import (
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

func (a *assessment) hasTime() bool { return a.network != nil && a.network.Starts != nil }

// originals numbers the file's vertices that are in some window. It returns the number of
// the one that each of the graph's vertices is a copy of, and the first copy of each.
func (a *assessment) originals() (original, firstCopy []uint32) {
	original = make([]uint32, a.graph.Vertices())
	numbers := slices.Repeat([]int{-1}, a.network.Vertices)
	for v := range original {
		vertex, _ := a.network.At(v)
		if numbers[vertex] < 0 {
			numbers[vertex], firstCopy = len(firstCopy), append(firstCopy, uint32(v))
		}
		original[v] = uint32(numbers[vertex])
	}
	return original, firstCopy
}

// loadAttributes returns the attributes of the graph's vertices.
func (a *assessment) loadAttributes(c *cli.Context) ([]partition.Attribute, error) {
	if !a.hasTime() || a.attributesPath == "" {
		return cli.LoadAttributes(c, a.graph)
	}
	original, firstCopy := a.originals()
	names := make([]string, len(firstCopy))
	for i, v := range firstCopy {
		names[i] = a.graph.Name(int(v))
	}
	named, _, err := csr.Build(c.Context, nil, csr.Options{Vertices: len(names), Names: csr.TextNames(names)})
	if err != nil {
		return nil, err
	}
	attributes, err := cli.LoadAttributes(c, named)
	for i := range attributes {
		attributes[i].Of = valuesAt(attributes[i].Of, original)
	}
	return attributes, err
}

// withoutCopies returns the communities and the attributes on the file's vertices. A vertex
// is then in each community that it is in at any time.
func (a *assessment) withoutCopies() (partition.Cover, []partition.Attribute) {
	if !a.hasTime() || a.attributes == nil {
		return a.cover, a.attributes
	}
	original, firstCopy := a.originals()
	cover, attributes := make(partition.Cover, len(a.cover)), slices.Clone(a.attributes)
	for community, copies := range a.cover {
		members := valuesAt(original, copies)
		slices.Sort(members)
		cover[community] = slices.Compact(members)
	}
	for i := range attributes {
		attributes[i].Of = valuesAt(attributes[i].Of, firstCopy)
	}
	return cover, attributes
}

func valuesAt(values, indices []uint32) []uint32 {
	picked := make([]uint32, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}
