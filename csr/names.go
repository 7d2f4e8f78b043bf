package csr

import "strconv"

// Names gives each vertex a name. The zero value names vertex v by its number.
type Names struct {
	first    int64
	integers []int64
	text     []byte
	ends     []int64 // name v is text[ends[v-1]:ends[v]]
}

// NumberedFrom names vertex v by the number first+v.
func NumberedFrom(first int64) Names { return Names{first: first} }

// IntegerNames names vertex v by integers[v]. It keeps the slice.
func IntegerNames(integers []int64) Names { return Names{integers: integers} }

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
	return Names{text: text, ends: ends}
}

// listed returns the number of names, and false if they go on without end.
func (n Names) listed() (int, bool) {
	return max(len(n.integers), len(n.ends)), n.integers != nil || n.ends != nil
}

func (n Names) append(dst []byte, v int) []byte {
	switch {
	case n.integers != nil:
		return strconv.AppendInt(dst, n.integers[v], 10)
	case n.ends == nil:
		return strconv.AppendInt(dst, n.first+int64(v), 10)
	case v == 0:
		return append(dst, n.text[:n.ends[0]]...)
	default:
		return append(dst, n.text[n.ends[v-1]:n.ends[v]]...)
	}
}
