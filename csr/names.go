package csr

import "github.com/plouvain/plouvain/internal/plv"

// Names gives each vertex a name. The zero value names vertex v by its number.
type Names plv.Sealed

// NumberedFrom names vertex v by the number first+v.
func NumberedFrom(first int64) Names { return Names(plv.Names{First: first}.Seal()) }

// IntegerNames names vertex v by integers[v]. It keeps the slice.
func IntegerNames(integers []int64) Names { return Names(plv.Names{Integers: integers}.Seal()) }

// TextNames names vertex v by names[v].
func TextNames(names []string) Names {
	ends := make([]int64, len(names))
	var size int64
	for v, name := range names {
		size += int64(len(name))
		ends[v] = size
	}
	text := make([]byte, 0, size)
	for _, name := range names {
		text = append(text, name...)
	}
	return Names(plv.Names{Text: text, Ends: ends}.Seal())
}

func (n *Names) table() *plv.Names { return (*plv.Sealed)(n).Open() }

// listed returns the number of names, and false if they go on without end.
func (n *Names) listed() (int, bool) {
	return max(len(n.table().Integers), len(n.table().Ends)), n.table().Integers != nil || n.table().Ends != nil
}

func (n *Names) append(dst []byte, v int) []byte { return n.table().Append(dst, v) }
