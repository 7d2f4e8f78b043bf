package naming

import (
	"slices"

	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/arena"
)

// mergeSpellings gives the names of one whole number one entry. It returns the
// new entry of each old one, or nil if nothing changed.
func (r *Index) mergeSpellings() (merged []uint32) {
	if !r.WholeNumbers || !r.Texts.All(r.team, func(name string) bool { _, whole := numeral.WholeNumber(name); return whole }) {
		return nil
	}
	if _, r.Respelled = r.Texts.Count(r.team, func(name string) bool { return !numeral.IsInteger(name) }); r.Respelled == "" {
		return nil
	}
	plain := spell(r.team, r.count(), func(dst []byte, entry int) []byte {
		name, _ := numeral.WholeNumber(r.Texts.At(entry))
		return append(dst, name...)
	})
	order := numeralOrder(&plain).sort(r.team, plain.Len())
	nameAt := func(i int) string { return plain.At(int(order[i])) }
	starts := keep(r.team, len(order), func(i int) bool { return i == 0 || nameAt(i) != nameAt(i-1) })
	r.setNames(len(starts), func(entry int) string { return nameAt(int(starts[entry])) })

	oldRoles := r.roles
	if merged = arena.Make[uint32](len(order)); r.bipartite {
		r.roles = arena.Make[uint32](len(starts))
	}
	r.team.Ranges(len(order), nameGrain, func(_, lo, hi int) {
		next, _ := slices.BinarySearch(starts, uint32(lo))
		for i := lo; i < hi; i++ {
			if next < len(starts) && int(starts[next]) == i {
				next++
			}
			if merged[order[i]] = uint32(next - 1); r.bipartite {
				r.addRole(uint32(next-1), oldRoles[order[i]])
			}
		}
	})
	return merged
}
