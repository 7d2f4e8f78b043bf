package table

import "strings"

// slabSize lets one allocation serve about a thousand names.
const slabSize = 1 << 14

// Slab makes many small strings with few allocations. The zero value is ready to use.
type Slab struct{ text *strings.Builder }

// unescape returns a quoted cell's text with each doubled quote made single.
func (s *Slab) unescape(cell string) string {
	start := s.reserve(len(cell))
	for at := strings.Index(cell, `""`); at >= 0; at = strings.Index(cell, `""`) {
		s.text.WriteString(cell[:at+1])
		cell = cell[at+2:]
	}
	s.text.WriteString(cell)
	return s.text.String()[start:]
}

// reserve makes room for so many bytes, and returns where they will start.
func (s *Slab) reserve(size int) int {
	if s.text == nil || s.text.Cap()-s.text.Len() < size {
		s.text = new(strings.Builder)
		s.text.Grow(max(size, slabSize))
	}
	return s.text.Len()
}
