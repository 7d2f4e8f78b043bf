package plv

import "strconv"

// Names names vertex v by Integers[v], by Text[Ends[v-1]:Ends[v]], or else by
// the number First+v.
type Names struct {
	First    int64
	Integers []int64
	Text     []byte
	Ends     []int64
}

// Sealed is Names with nothing exported. [csr.Names] is defined as this type, so
// only packages that may import this one can look inside.
type Sealed struct{ names Names }

// Seal hides n.
func (n Names) Seal() Sealed { return Sealed{n} }

// Open returns what was sealed.
func (s *Sealed) Open() *Names { return &s.names }

// Append appends v's name to dst.
func (n *Names) Append(dst []byte, v int) []byte {
	switch {
	case n.Integers != nil:
		return strconv.AppendInt(dst, n.Integers[v], 10)
	case n.Ends == nil:
		return strconv.AppendInt(dst, n.First+int64(v), 10)
	case v == 0:
		return append(dst, n.Text[:n.Ends[0]]...)
	default:
		return append(dst, n.Text[n.Ends[v-1]:n.Ends[v]]...)
	}
}

// countOn reports whether the names are a list of consecutive integers, which a
// file need not hold.
func (n *Names) countOn() bool {
	for v, name := range n.Integers {
		if name != n.Integers[0]+int64(v) {
			return false
		}
	}
	return len(n.Integers) > 0
}
