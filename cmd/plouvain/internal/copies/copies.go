// Package copies leads from the graph of a network with time, which has a copy of a vertex for
// each window that the vertex is in, back to the vertices themselves.
package copies

import (
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

// Copies numbers the vertices that are in some window, in the order of their first copies.
type Copies struct {
	Vertex []uint32 // of each copy
	First  []uint32 // the first copy of each vertex
}

// Of returns the copies that make up the network's graph.
func Of(network *layers.Network) Copies {
	c, numbers := Copies{Vertex: make([]uint32, network.Graph().Vertices())}, map[int]uint32{}
	for v := range c.Vertex {
		given, _ := network.At(v)
		if _, isKnown := numbers[given]; !isKnown {
			numbers[given], c.First = uint32(len(c.First)), append(c.First, uint32(v))
		}
		c.Vertex[v] = numbers[given]
	}
	return c
}

// Names returns the names of the vertices, which g has for the copies.
func (c Copies) Names(g *csr.Graph) csr.Names {
	names := make([]string, len(c.First))
	for i, v := range c.First {
		names[i] = g.Name(int(v))
	}
	return csr.TextNames(names)
}

// Cover puts a vertex in each community that holds any of its copies.
func (c Copies) Cover(ofCopies partition.Cover) partition.Cover {
	cover := make(partition.Cover, len(ofCopies))
	for community, members := range ofCopies {
		members = Pick(c.Vertex, members)
		slices.Sort(members)
		cover[community] = slices.Compact(members)
	}
	return cover
}

// PickAttributes returns the attributes at the given positions. With [Copies.First] it turns those of
// the copies into those of the vertices, and with [Copies.Vertex] the other way round.
func PickAttributes(attributes []partition.Attribute, positions []uint32) []partition.Attribute {
	attributes = slices.Clone(attributes)
	for i := range attributes {
		attributes[i].Of = Pick(attributes[i].Of, positions)
	}
	return attributes
}

// Pick returns the items at the given positions.
func Pick[T any](items []T, positions []uint32) []T {
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = items[position]
	}
	return picked
}
