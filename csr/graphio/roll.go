package graphio

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// roll is the census for names of any kind. It is serial: admit gives each name
// an entry in order of first appearance, and so undoes the interner's disorder.
type roll struct {
	words     *interner
	bipartite bool

	// Each of these holds an entry plus 1, or 0.
	ofWord   []uint32
	ofSmall  []uint32
	ofSparse map[uint32]uint32 // small names that lay beyond ofSmall

	integers []int64 // by entry, until a name is not the plain spelling of one
	texts    []string
	roles    []uint8
	leaders  []uint32 // entries that were admitted late but stand first in the file
	shared   int      // names that number found on both sides
}

// The roles in which a name has appeared.
const (
	sourceRole = 1 << iota
	targetRole
)

func (r *roll) admit(batch rawBatch) {
	entryOf := r.smallEntry
	if batch.interned {
		words := r.words.known()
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
			r.roles[to] |= targetRole
		}
	}
}

func extend(entries []uint32, n int) []uint32 {
	return append(entries, make([]uint32, max(0, n-len(entries)))...)
}

func (r *roll) include(name uint32) { r.smallEntry(name) }

func (r *roll) smallEntry(name uint32) uint32 {
	if int(name) < len(r.ofSmall) && r.ofSmall[name] != 0 {
		return r.ofSmall[name] - 1
	}
	entry, listed := r.ofSparse[name]
	if !listed {
		entry = r.enterInteger(int64(name)) + 1
	}
	if suitsBitmap(int(name), len(r.roles)) {
		r.ofSmall = extend(r.ofSmall, int(name)+1)
		r.ofSmall[name] = entry
	} else if !listed {
		r.ofSparse[name] = entry
	}
	return entry - 1
}

func (r *roll) wordEntry(word string) uint32 {
	if name, small := smallName(word); small {
		return r.smallEntry(name)
	}
	if r.texts == nil {
		if value, err := strconv.ParseInt(word, 10, 64); err == nil && strconv.FormatInt(value, 10) == word {
			return r.enterInteger(value)
		}
		r.spellOut()
	}
	r.texts, r.roles = append(r.texts, word), append(r.roles, 0)
	return uint32(len(r.roles) - 1)
}

func (r *roll) enterInteger(name int64) uint32 {
	if r.texts == nil {
		r.integers = append(r.integers, name)
	} else {
		r.texts = append(r.texts, strconv.FormatInt(name, 10))
	}
	r.roles = append(r.roles, 0)
	return uint32(len(r.roles) - 1)
}

// spellOut turns the integers into texts.
func (r *roll) spellOut() {
	if r.texts == nil {
		r.texts = make([]string, len(r.integers))
	}
	for entry, name := range r.integers {
		r.texts[entry] = strconv.FormatInt(name, 10)
	}
	r.integers = nil
}

func (r *roll) span() (count, least, greatest int) {
	if len(r.integers) == 0 {
		return len(r.roles), -1, -1
	}
	return len(r.roles), int(slices.Min(r.integers)), int(slices.Max(r.integers))
}

func (r *roll) number(team *sched.Team, batches []csr.Batch) vertexSet {
	r.ofWord, r.ofSmall, r.ofSparse = nil, nil, nil
	order := r.order(team)
	for _, role := range r.roles {
		if role == sourceRole|targetRole {
			r.shared++
		}
	}
	var set vertexSet
	if r.shared > 0 {
		set = r.separateSides(order)
	} else {
		set = r.inOrder(order)
	}
	team.Each(len(batches), func(_, i int) { set.renumber(batches[i].Edges) })
	return set
}

// order lists the entries: by value if all names are integers, else as they came.
func (r *roll) order(team *sched.Team) []uint32 {
	order := append(make([]uint32, 0, len(r.roles)), r.leaders...)
	for entry := range uint32(len(r.roles)) {
		if !slices.Contains(r.leaders, entry) {
			order = append(order, entry)
		}
	}
	compare := func(a, b uint32) int { return cmp.Compare(r.integers[a], r.integers[b]) }
	if r.texts != nil {
		if slices.ContainsFunc(r.texts, func(name string) bool { return !isInteger(name) }) {
			return order
		}
		compare = func(a, b uint32) int { return compareIntegers(r.texts[a], r.texts[b]) }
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

func (r *roll) inOrder(order []uint32) vertexSet {
	vertexOf := make([]uint32, len(order))
	for v, entry := range order {
		vertexOf[entry] = uint32(v)
	}
	set := vertexSet{vertices: len(order), asSource: vertexOf, asTarget: vertexOf}
	if r.texts != nil {
		set.names = csr.TextNames(pick(r.texts, order))
	} else {
		set.names = csr.IntegerNames(pick(r.integers, order))
	}
	if r.bipartite {
		set.sides = pick(r.roles, order)
		for v := range set.sides {
			set.sides[v] /= targetRole
		}
	}
	return set
}

func pick[T string | int64 | uint8](values []T, order []uint32) []T {
	picked := make([]T, len(order))
	for v, entry := range order {
		picked[v] = values[entry]
	}
	return picked
}

// sidePrefixes keep names apart where the two sides of a bipartite graph share some.
var sidePrefixes = [2]string{"row:", "col:"}

func (r *reading) noteSidePrefixes() {
	r.notef("the two sides use the same names, so the first side's start with %q and the second's with %q", sidePrefixes[0], sidePrefixes[1])
}

// separateSides makes a vertex of each role of each name, sources first.
func (r *roll) separateSides(order []uint32) (set vertexSet) {
	r.spellOut()
	var names []string
	set.asSource, set.asTarget = make([]uint32, len(order)), make([]uint32, len(order))
	for side, vertexOf := range [][]uint32{set.asSource, set.asTarget} {
		for _, entry := range order {
			if r.roles[entry]&(sourceRole<<side) != 0 {
				vertexOf[entry] = uint32(len(names))
				names, set.sides = append(names, sidePrefixes[side]+r.texts[entry]), append(set.sides, uint8(side))
			}
		}
	}
	set.vertices, set.names = len(names), csr.TextNames(names)
	return set
}
