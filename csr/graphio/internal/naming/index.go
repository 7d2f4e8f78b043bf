package naming

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/sched"
)

// Index is the collector for names of any kind. It is serial: Admit gives each name
// an entry in order of first appearance, and so undoes the interner's disorder.
type Index struct {
	Words *Interner
	// WholeNumbers lets 7.0 and 7e0 name vertex 7 if all names are whole numbers.
	// Number then sets Respelled to such a name.
	WholeNumbers bool
	Respelled    string
	Sorted       bool // number text names by their bytes, not by first appearance
	bipartite    bool

	// Each of these holds an entry plus 1, or 0.
	ofWord   []uint32
	ofSmall  []uint32
	ofSparse map[uint32]uint32 // small names that lay beyond ofSmall

	integers []int64 // by entry, until a name is not the plain spelling of one
	Texts    []string
	roles    []uint8
	First    []uint32 // entries that were admitted late but stand first in the file
	Shared   int      // names that Number found on both sides
}

// The roles in which a name has appeared.
const (
	sourceRole = 1 << iota
	targetRole
)

// Admit implements [Collector].
func (r *Index) Admit(batch RawBatch) {
	entryOf := r.smallEntry
	if batch.Interned {
		words := r.Words.Known()
		r.ofWord = extend(r.ofWord, len(words))
		entryOf = func(word uint32) uint32 {
			if r.ofWord[word] == 0 {
				r.ofWord[word] = r.wordEntry(words[word]) + 1
			}
			return r.ofWord[word] - 1
		}
	}
	for i, edge := range batch.Edges {
		from := entryOf(edge.From)
		to := entryOf(edge.To)
		batch.Edges[i] = csr.Edge{From: from, To: to}
		if r.bipartite {
			r.roles[from] |= sourceRole
			if _, lone := slices.BinarySearch(batch.Lone, i); !lone {
				r.roles[to] |= targetRole
			}
		}
	}
}

func extend(entries []uint32, n int) []uint32 {
	return append(entries, make([]uint32, max(0, n-len(entries)))...)
}

// Include implements [Collector].
func (r *Index) Include(name uint32) { r.smallEntry(name) }

func (r *Index) smallEntry(name uint32) uint32 {
	if int(name) < len(r.ofSmall) && r.ofSmall[name] != 0 {
		return r.ofSmall[name] - 1
	}
	entry, listed := r.ofSparse[name]
	if !listed {
		entry = r.enterInteger(int64(name)) + 1
	}
	if SuitsBitmap(int(name), len(r.roles)) {
		r.ofSmall = extend(r.ofSmall, int(name)+1)
		r.ofSmall[name] = entry
	} else if !listed {
		r.ofSparse[name] = entry
	}
	return entry - 1
}

func (r *Index) wordEntry(word string) uint32 {
	if name, small := numeral.SmallName(word); small {
		return r.smallEntry(name)
	}
	if r.Texts == nil {
		if value, err := strconv.ParseInt(word, 10, 64); err == nil && strconv.FormatInt(value, 10) == word {
			return r.enterInteger(value)
		}
		r.spellOut()
	}
	r.Texts, r.roles = append(r.Texts, word), append(r.roles, 0)
	return uint32(len(r.roles) - 1)
}

func (r *Index) enterInteger(name int64) uint32 {
	if r.Texts == nil {
		r.integers = append(r.integers, name)
	} else {
		r.Texts = append(r.Texts, strconv.FormatInt(name, 10))
	}
	r.roles = append(r.roles, 0)
	return uint32(len(r.roles) - 1)
}

// spellOut turns the integers into texts.
func (r *Index) spellOut() {
	if r.Texts == nil {
		r.Texts = make([]string, len(r.integers))
	}
	for entry, name := range r.integers {
		r.Texts[entry] = strconv.FormatInt(name, 10)
	}
	r.integers = nil
}

// Span implements [Collector].
func (r *Index) Span() (count, least, greatest int) {
	if len(r.integers) == 0 {
		return len(r.roles), -1, -1
	}
	return len(r.roles), int(slices.Min(r.integers)), int(slices.Max(r.integers))
}

// Number implements [Collector].
func (r *Index) Number(team *sched.Team, batches []csr.Batch) Vertices {
	r.ofWord, r.ofSmall, r.ofSparse = nil, nil, nil
	merged := r.mergeSpellings()
	order := r.order(team)
	for _, role := range r.roles {
		if role == sourceRole|targetRole {
			r.Shared++
		}
	}
	var set Vertices
	if r.Shared > 0 {
		set = r.separateSides(order)
	} else {
		set = r.inOrder(order)
	}
	if merged != nil {
		set.asSource, set.asTarget = pick(set.asSource, merged), pick(set.asTarget, merged)
	}
	team.Each(len(batches), func(_, i int) { set.Renumber(batches[i].Edges) })
	return set
}

// order lists the entries: by value if all names are integers, else by
// their bytes if Sorted, else as they came.
func (r *Index) order(team *sched.Team) []uint32 {
	order := append(make([]uint32, 0, len(r.roles)), r.First...)
	for entry := range uint32(len(r.roles)) {
		if !slices.Contains(r.First, entry) {
			order = append(order, entry)
		}
	}
	compare := func(a, b uint32) int { return cmp.Compare(r.integers[a], r.integers[b]) }
	if r.Texts != nil {
		switch {
		case !slices.ContainsFunc(r.Texts, func(name string) bool { return !numeral.IsInteger(name) }):
			compare = func(a, b uint32) int { return compareIntegers(r.Texts[a], r.Texts[b]) }
		case r.Sorted:
			compare = func(a, b uint32) int { return strings.Compare(r.Texts[a], r.Texts[b]) }
		default:
			return order
		}
	}
	comparisons := 0
	slices.SortFunc(order, func(a, b uint32) int {
		if comparisons++; comparisons%(1<<16) == 0 {
			team.Check()
		}
		return compare(a, b)
	})
	return order
}

// compareIntegers orders integers of any length by value, and 7 before 007.
func compareIntegers(a, b string) int {
	if negative := a[0] == '-'; negative != (b[0] == '-') {
		return cmp.Compare(a[0], b[0]) // the minus sign precedes the digits
	} else if negative {
		return compareIntegers(b[1:], a[1:])
	}
	x, y := strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y), cmp.Compare(len(a), len(b)))
}

func (r *Index) inOrder(order []uint32) Vertices {
	vertexOf := make([]uint32, len(order))
	for v, entry := range order {
		vertexOf[entry] = uint32(v)
	}
	set := Vertices{Count: len(order), asSource: vertexOf, asTarget: vertexOf}
	if r.Texts != nil {
		set.Names = csr.TextNames(pick(r.Texts, order))
	} else {
		set.Names = csr.IntegerNames(pick(r.integers, order))
	}
	if r.bipartite {
		set.Sides = pick(r.roles, order)
		for v := range set.Sides {
			set.Sides[v] /= targetRole
		}
	}
	return set
}

func pick[T string | int64 | uint8 | uint32](values []T, order []uint32) []T {
	picked := make([]T, len(order))
	for v, entry := range order {
		picked[v] = values[entry]
	}
	return picked
}

// SidePrefixes keep names apart where the two sides of a bipartite graph share some.
var SidePrefixes = [2]string{"row:", "col:"}

// separateSides makes a vertex of each role of each name, sources first.
func (r *Index) separateSides(order []uint32) (set Vertices) {
	r.spellOut()
	var names []string
	set.asSource, set.asTarget = make([]uint32, len(order)), make([]uint32, len(order))
	for side, vertexOf := range [][]uint32{set.asSource, set.asTarget} {
		for _, entry := range order {
			if r.roles[entry]&(sourceRole<<side) != 0 {
				vertexOf[entry] = uint32(len(names))
				names, set.Sides = append(names, SidePrefixes[side]+r.Texts[entry]), append(set.Sides, uint8(side))
			}
		}
	}
	set.Count, set.Names = len(names), csr.TextNames(names)
	return set
}

// NewIndex returns an empty index. If bipartite, a name is one vertex as a source and another as a target.
func NewIndex(bipartite bool) *Index {
	return &Index{Words: newInterner(), bipartite: bipartite, ofSparse: map[uint32]uint32{}}
}

// OfNames returns the index whose entries are these distinct names. sides may be nil.
func OfNames(names []string, sides []uint8) *Index {
	index := &Index{Texts: names, roles: make([]uint8, len(names)), bipartite: sides != nil}
	for v, side := range sides {
		index.roles[v] = sourceRole << side
	}
	return index
}

// IncludeSides makes vertices of the sources and the targets from 1 to these numbers.
func (r *Index) IncludeSides(sources, targets int) {
	for side, count := range []int{sources, targets} {
		for name := range uint32(count) {
			entry := r.smallEntry(name + 1)
			r.roles[entry] |= sourceRole << side
		}
	}
}
