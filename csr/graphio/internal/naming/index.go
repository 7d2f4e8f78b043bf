package naming

import (
	"math"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Index is the collector for names of any kind. Each name has an entry; unless all
// are integers, the entries are in order of first appearance. It is filled either
// by [Index.Collect], or batch by batch by [Index.Admit].
type Index struct {
	Words *Interner
	// WholeNumbers lets 7.0 and 7e0 name vertex 7 if all names are whole numbers.
	// Number then sets Respelled to such a name.
	WholeNumbers bool
	Respelled    string
	Sorted       bool // number text names by their bytes, not by first appearance
	Shared       int  // names that Number found on both sides

	team      *sched.Team
	bipartite bool

	// By entry. The names are integers until one is not the plain spelling of an int64.
	integers []int64
	Texts    Texts
	roles    []uint32 // if bipartite
	first    []uint32 // entries that were admitted late but stand first in the file

	// Admit's entries, plus 1, of the small names.
	ofSmall  []uint32
	ofSparse map[uint32]uint32 // those that lay beyond ofSmall
}

// The roles in which a name has appeared.
const (
	sourceRole = 1 << iota
	targetRole
)

// NewIndex returns an empty index. If bipartite, a name is one vertex as a source and
// another as a target. Words.Free must follow.
func NewIndex(team *sched.Team, bipartite bool) *Index {
	return &Index{Words: newInterner(team), team: team, bipartite: bipartite, ofSparse: map[uint32]uint32{}}
}

// OfNames returns the index whose entries are these distinct names. sides may be nil.
func OfNames(team *sched.Team, names []string, sides []uint8) *Index {
	return &Index{
		team: team, bipartite: sides != nil,
		Texts: spell(team, len(names), func(dst []byte, i int) []byte { return append(dst, names[i]...) }),
		roles: tabulate(team, len(sides), func(v int) uint32 { return sourceRole << sides[v] }),
	}
}

func (r *Index) count() int { return len(r.integers) + r.Texts.Len() }

func (r *Index) appendName(dst []byte, entry int) []byte {
	if r.Texts.Len() == 0 {
		return strconv.AppendInt(dst, r.integers[entry], 10)
	}
	return append(dst, r.Texts.At(entry)...)
}

// setNames makes these the entries.
func (r *Index) setNames(count int, name func(entry int) string) {
	var integers []int64
	if all(r.team, min(count, 16), func(entry int) bool { return numeral.IsInteger(name(entry)) }) { // spares most lists of words the array
		integers = arena.Make[int64](count)
	}
	if integers != nil && all(r.team, count, func(entry int) (plain bool) {
		integers[entry], plain = plainInteger(name(entry))
		return plain
	}) {
		r.integers, r.Texts = integers, Texts{}
		return
	}
	r.integers, r.Texts = nil, spell(r.team, count, func(dst []byte, entry int) []byte { return append(dst, name(entry)...) })
}

// enter adds an entry.
func (r *Index) enter(name string) uint32 {
	if value, plain := plainInteger(name); plain {
		return r.enterInteger(value)
	}
	if len(r.integers) > 0 {
		r.Texts, r.integers = spell(r.team, len(r.integers), r.appendName), nil
	}
	r.Texts.add(name)
	return r.entered()
}

func (r *Index) enterInteger(name int64) uint32 {
	if r.Texts.Len() == 0 {
		r.integers = append(r.integers, name)
	} else {
		r.Texts.add(strconv.FormatInt(name, 10))
	}
	return r.entered()
}

func (r *Index) entered() uint32 {
	if r.bipartite {
		r.roles = append(r.roles, 0)
	}
	return uint32(r.count() - 1)
}

// addRole may be called by any worker.
func (r *Index) addRole(entry, role uint32) {
	if r.bipartite && atomic.LoadUint32(&r.roles[entry])&role != role {
		atomic.OrUint32(&r.roles[entry], role)
	}
}

// addRoles notes the roles in a batch whose ends are entries.
func (r *Index) addRoles(batch *RawBatch) {
	for i := 0; r.bipartite && i < len(batch.Edges); i++ {
		_, lone := slices.BinarySearch(batch.Lone, i)
		_, loneTarget := slices.BinarySearch(batch.LoneTargets, i)
		if !loneTarget {
			r.addRole(batch.Edges[i].From, sourceRole)
		}
		if !lone || loneTarget {
			r.addRole(batch.Edges[i].To, targetRole)
		}
	}
}

// include gives a role to the count small names from first, enters those that are new, and returns their entries.
func (r *Index) include(first, count int, role uint32) []uint32 {
	const absent = math.MaxUint32
	entries := tabulate(r.team, count, func(int) uint32 { return absent })
	r.team.Ranges(r.count(), nameGrain, func(_, lo, hi int) {
		for entry := lo; entry < hi; entry++ {
			name, plain := int64(0), true
			if r.Texts.Len() == 0 {
				name = r.integers[entry]
			} else {
				name, plain = plainInteger(r.Texts.At(entry))
			}
			if plain && name >= int64(first) && name < int64(first+count) {
				entries[name-int64(first)] = uint32(entry)
			}
		}
	})
	for i := range entries {
		if i%nameGrain == 0 {
			r.team.Check()
		}
		if entries[i] == absent {
			entries[i] = r.enterInteger(int64(first + i))
		}
		r.addRole(entries[i], role)
	}
	return entries
}

// Include implements [Collector].
func (r *Index) Include(first, count int) { r.include(first, count, 0) }

// IncludeSides makes vertices of the sources and the targets from 1 to these numbers.
func (r *Index) IncludeSides(sources, targets int) {
	r.include(1, sources, sourceRole)
	r.include(1, targets, targetRole)
}

// AdmitFirst implements [Collector].
func (r *Index) AdmitFirst(edge csr.Edge) csr.Edge {
	edge = csr.Edge{From: r.include(int(edge.From), 1, sourceRole)[0], To: r.include(int(edge.To), 1, targetRole)[0]}
	r.first = slices.Compact([]uint32{edge.From, edge.To})
	return edge
}

// Span implements [Collector].
func (r *Index) Span() (count, least, greatest int) {
	if len(r.integers) == 0 {
		return r.count(), -1, -1
	}
	span := sched.Reduce(r.team, len(r.integers), nameGrain, [2]int64{math.MaxInt64, math.MinInt64},
		func(_, lo, hi int) [2]int64 {
			return [2]int64{slices.Min(r.integers[lo:hi]), slices.Max(r.integers[lo:hi])}
		},
		func(x, y [2]int64) [2]int64 { return [2]int64{min(x[0], y[0]), max(x[1], y[1])} })
	return r.count(), int(span[0]), int(span[1])
}
