package partition

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/timestamp"
)

// indexTimes prepares the matcher for [ReadOptions.Times]. Its index then holds each name once.
func (m *matcher) indexTimes(ctx context.Context) (err error) {
	if len(m.Times.OfVertex) != m.graph.Vertices() {
		return fmt.Errorf("there are %d times for %d vertices", len(m.Times.OfVertex), m.graph.Vertices())
	}
	var names []string
	var name []byte
	places := map[string]int{}
	for v := range uint32(m.graph.Vertices()) {
		name = m.graph.AppendName(name[:0], int(v))
		place, isKnown := places[string(name)]
		if !isKnown {
			place, names, m.namesakes = len(names), append(names, string(name)), append(m.namesakes, nil)
			places[names[place]] = place
		}
		m.namesakes[place] = append(m.namesakes[place], v)
	}
	for _, vertices := range m.namesakes {
		slices.SortFunc(vertices, func(u, v uint32) int { return cmp.Compare(m.Times.OfVertex[u], m.Times.OfVertex[v]) })
	}
	m.index.graph, _, err = csr.Build(ctx, nil, csr.Options{Names: csr.TextNames(names), Threads: 1})
	return err
}

// find returns the vertex with the row's name and time. For a row without a time it returns every vertex of that name.
// The result is valid until the next call.
func (m *matcher) find(name string) []uint32 {
	place, isKnown := m.index.find(name, func(v int) bool { return m.Times == nil && m.columns[0].has(v) })
	switch {
	case !isKnown:
		return nil
	case m.Times == nil:
		m.found[0] = uint32(place)
		return m.found[:]
	case m.rowTime == "":
		return m.namesakes[place]
	}
	wanted, isTime := timestamp.Parse(m.rowTime)
	at, isThere := slices.BinarySearchFunc(m.namesakes[place], wanted, func(v uint32, t float64) int { return cmp.Compare(m.Times.OfVertex[v], t) })
	if !isTime || !isThere {
		return nil
	}
	return m.namesakes[place][at : at+1]
}

// timeline is the matcher's state for [ReadOptions.Times].
type timeline struct {
	namesakes  [][]uint32 // for each name of the index, its vertices in the order of time
	timeColumn []int      // the position of the file's times, if it has any
	rowTime    string
	found      [1]uint32
}
