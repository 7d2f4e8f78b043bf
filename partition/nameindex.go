package partition

import (
	"hash/maphash"
	"math/bits"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/files/table"
)

// nameIndex finds vertices by name. Most files list them in the graph's order,
// so it tries the next vertex first and builds its hash table only on a miss.
// The table holds vertices, not names: 8 to 16 bytes each.
type nameIndex struct {
	graph   *csr.Graph
	next    int
	slots   []uint32 // a vertex + 1, or 0 if free
	seed    maphash.Seed
	scratch []byte
}

// find returns the vertex with the name, or else with its accents encoded the
// other way, as macOS does, or without the ".0" that pandas gives to whole numbers.
func (x *nameIndex) find(name string, taken func(v int) bool) (v int, known bool) {
	if v, known = x.findExact(name, taken); known {
		return v, true
	}
	if whole, cut := strings.CutSuffix(name, ".0"); cut && isWhole(whole) {
		return x.findExact(whole, taken)
	}
	for _, form := range [...]norm.Form{norm.NFC, norm.NFD} {
		if other := form.String(name); other != name && !known {
			v, known = x.findExact(other, taken)
		}
	}
	return v, known
}

// findExact prefers the first that is not taken among vertices of one name, as
// on the two sides of a bipartite graph.
func (x *nameIndex) findExact(name string, taken func(v int) bool) (v int, known bool) {
	if v = x.next; v < x.graph.Vertices() && !taken(v) && x.isNamed(v, name) {
		x.next++
		return v, true
	}
	if x.slots == nil {
		x.build()
	}
	mask := uint64(len(x.slots) - 1)
	for slot := maphash.String(x.seed, name) & mask; x.slots[slot] != 0; slot = (slot + 1) & mask {
		if candidate := int(x.slots[slot] - 1); x.isNamed(candidate, name) {
			if v, known = candidate, true; !taken(v) {
				break
			}
		}
	}
	return v, known
}

// knows reports whether some vertex has the name.
func (x *nameIndex) knows(name string) bool {
	next := x.next
	_, known := x.find(name, func(int) bool { return false })
	x.next = next
	return known
}

// countKnown returns how many distinct names of vertices a column holds.
func (x *nameIndex) countKnown(rows []table.Row, column int) int {
	known := map[string]bool{}
	for _, row := range rows {
		if name := table.CellAt(row.Fields, column); x.knows(name) {
			known[name] = true
		}
	}
	return len(known)
}

func (x *nameIndex) isNamed(v int, name string) bool {
	x.scratch = x.graph.AppendName(x.scratch[:0], v)
	return string(x.scratch) == name
}

func (x *nameIndex) build() {
	x.seed, x.slots = maphash.MakeSeed(), make([]uint32, 2<<bits.Len(uint(x.graph.Vertices())))
	mask := uint64(len(x.slots) - 1)
	for v := range x.graph.Vertices() {
		x.scratch = x.graph.AppendName(x.scratch[:0], v)
		slot := maphash.Bytes(x.seed, x.scratch) & mask
		for x.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		x.slots[slot] = uint32(v + 1)
	}
}
