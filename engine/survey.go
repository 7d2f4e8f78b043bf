package engine

import "slices"

// survey judges how a level lies in memory, by a sample of its vertices.
func (l *level) survey() {
	const samples = 1 << 8
	// Neighbours further apart than far do not share the cache.
	const far, mostRead = 1 << 14, 1 << 6
	if l.cost() < smallLevel && l.vertices() < far {
		return
	}
	var scattered, chained, islands int
	for i := range samples {
		v := (share(l.vertices(), i, samples) + i*i/samples) % l.vertices() // uneven steps miss no regular pattern
		row := l.row(uint32(v))
		if len(row) == 0 {
			islands++
			continue
		}
		first, last := int(row[0])-v, int(row[len(row)-1])-v
		scattered += oneIf(max(first, -first, last, -last) > far)
		chained += oneIf(slices.Contains(row[:min(len(row), mostRead)], uint32(v+1)))
	}
	l.scattered, l.chained = scattered > samples/8, chained > samples/8
	l.islands = islands > samples/16 && l.vertices() >= far
}
