package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/plouvain/plouvain/partition"
)

// The number of values that describe a community in its view, and in its row of the table.
const maxTraits, maxRowTraits = 6, 2

// findTraits finds the values that stand out in each part of the whole graph that the page shows, the clearest first.
func (p *page) findTraits(ctx context.Context, root *split) error {
	counts, err := partition.CountValues(ctx, root.members, p.Attributes, p.Threads)
	counts = slices.DeleteFunc(counts, func(c partition.ValueCount) bool { return !c.StandsOut || c.Community >= len(root.shown) })
	slices.SortStableFunc(counts, func(a, b partition.ValueCount) int { return cmp.Compare(a.PValue, b.PValue) })
	p.traits = make([][]partition.ValueCount, len(root.shown))
	for _, c := range counts {
		if len(p.traits[c.Community]) < maxTraits {
			c.Attribute, c.Value = clipName(c.Attribute), clipName(c.Value)
			p.traits[c.Community] = append(p.traits[c.Community], c)
		}
	}
	return err
}

// indexedAttribute is a column of the member lists.
type indexedAttribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	Of     []uint32 `json:"of"` // each entry's position in Values
}

func indexAttribute(attribute partition.Attribute, vertices []namedVertex) indexedAttribute {
	column, positions := indexedAttribute{Name: attribute.Name}, map[uint32]uint32{}
	for _, v := range vertices {
		value := attribute.Of[v.vertex]
		if _, isKnown := positions[value]; !isKnown {
			positions[value], column.Values = uint32(len(column.Values)), append(column.Values, attribute.Values[value])
		}
		column.Of = append(column.Of, positions[value])
	}
	return column
}
