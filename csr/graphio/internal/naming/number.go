package naming

import (
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/arena"
)

// SidePrefixes keep names apart where the two sides of a bipartite graph share some.
var SidePrefixes = [2]string{"row:", "col:"}

// Number implements [Collector].
func (r *Index) Number(batches []csr.Batch) Vertices {
	if r.Words != nil {
		r.Words.Free()
	}
	r.ofSmall, r.ofSparse = nil, nil
	merged := r.mergeSpellings()
	order := r.order()
	r.Shared = len(keep(r.team, len(r.roles), func(entry int) bool { return r.roles[entry] == sourceRole|targetRole }))
	var set Vertices
	if r.Shared > 0 {
		set = r.separateSides(order)
	} else {
		set = r.inOrder(order)
	}
	if merged != nil {
		set.asSource, set.asTarget = r.pick(set.asSource, merged), r.pick(set.asTarget, merged)
	}
	r.team.Each(len(batches), func(_, i int) { set.Renumber(batches[i].Edges) })
	return set
}

func (r *Index) pick(values, places []uint32) []uint32 {
	return tabulate(r.team, len(places), func(i int) uint32 { return values[places[i]] })
}

// order lists the entries: by value if all names are integers, else by their bytes
// if Sorted, else as they came. It returns nil for the order of the entries themselves.
func (r *Index) order() []uint32 {
	switch {
	case r.Texts.Len() == 0:
		return integerOrder(r.integers).sort(r.team, r.count())
	case r.Texts.All(r.team, numeral.IsInteger):
		return numeralOrder(&r.Texts).sort(r.team, r.count())
	case r.Sorted:
		return byteOrder(&r.Texts).sort(r.team, r.count())
	case r.first == nil:
		return nil
	}
	return append(r.first, keep(r.team, r.count(), func(entry int) bool { return !slices.Contains(r.first, uint32(entry)) })...)
}

func (r *Index) inOrder(order []uint32) Vertices {
	set := Vertices{Count: r.count(), Names: r.Texts.names()}
	if r.bipartite {
		set.Sides = tabulate(r.team, set.Count, func(v int) uint8 { return uint8(r.roles[through(order, v)] / targetRole) })
	}
	if order == nil {
		return set
	}
	set.asSource = r.invert(order, 0)
	set.asTarget = set.asSource
	if r.Texts.Len() == 0 {
		set.Names = csr.IntegerNames(tabulate(r.team, set.Count, func(v int) int64 { return r.integers[order[v]] }))
	} else {
		texts := spell(r.team, set.Count, func(dst []byte, v int) []byte { return r.appendName(dst, int(order[v])) })
		set.Names = texts.names()
	}
	return set
}

// invert returns the vertex of each entry that is listed, where the first listed is vertex first.
func (r *Index) invert(entries []uint32, first int) []uint32 {
	vertexOf := arena.Make[uint32](r.count())
	r.team.Ranges(len(entries), nameGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			vertexOf[entries[v]] = uint32(first + v)
		}
	})
	return vertexOf
}

// separateSides makes a vertex of each role of each name, sources first.
func (r *Index) separateSides(order []uint32) Vertices {
	var entries [2][]uint32
	for side := range entries {
		entries[side] = keep(r.team, r.count(), func(i int) bool { return r.roles[through(order, i)]&(sourceRole<<side) != 0 })
		if order != nil {
			entries[side] = r.pick(order, entries[side])
		}
	}
	sources := len(entries[0])
	set := Vertices{Count: sources + len(entries[1]), asSource: r.invert(entries[0], 0), asTarget: r.invert(entries[1], sources)}
	set.Sides = tabulate(r.team, set.Count, func(v int) uint8 { return uint8(min(v/sources, 1)) })
	texts := spell(r.team, set.Count, func(dst []byte, v int) []byte {
		side := int(set.Sides[v])
		return r.appendName(append(dst, SidePrefixes[side]...), int(entries[side][v-side*sources]))
	})
	set.Names = texts.names()
	return set
}

// through returns mapping[i], where a nil mapping changes nothing.
func through(mapping []uint32, i int) uint32 {
	if mapping == nil {
		return uint32(i)
	}
	return mapping[i]
}
