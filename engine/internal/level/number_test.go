package level

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

// numberPlainly numbers the labels of the vertices that have an edge in order, and then each other vertex.
func numberPlainly(labels []uint32, offsets []int64) Clusters {
	isLinked := func(v int) bool { return offsets == nil || offsets[v+1] > offsets[v] }
	var used []uint32
	for v, label := range labels {
		if isLinked(v) {
			used = append(used, label)
		}
	}
	slices.Sort(used)
	used = slices.Compact(used)
	c := AllLinked(make([]uint32, len(labels)), len(used))
	for v, label := range labels {
		place, _ := slices.BinarySearch(used, label)
		if !isLinked(v) {
			place = c.Count
			c.Count++
		}
		c.Of[v] = uint32(place)
	}
	return c
}

func TestNumberingAcrossBlocks(t *testing.T) {
	source := random.New(1)
	for _, n := range []int{0, 1, 65, VertexGrain, 3*VertexGrain + 70} {
		for _, bound := range []int{n, 2*n + VertexGrain} {
			labels, rows := make([]uint32, n), make([]int64, n+1)
			for v := range labels {
				labels[v], rows[v+1] = uint32([]int{v, source.Below(bound)}[source.Below(2)]), rows[v]+int64(source.Below(3))
			}
			for _, offsets := range [][]int64{nil, rows} {
				var scratch arena.Arena
				got, want := Clusters{Of: slices.Clone(labels)}, numberPlainly(labels, offsets)
				err := sched.Run(t.Context(), 3, func(team *sched.Team) error {
					got = number(team, &scratch, got.Of, got.Of, bound, offsets)
					return nil
				})
				scratch.Free()
				if err != nil || got.Count != want.Count || got.Linked != want.Linked || !slices.Equal(got.Of, want.Of) {
					t.Errorf("%d labels below %d: %d clusters, %d linked, error %v; want %d and %d, or the numbers differ",
						n, bound, got.Count, got.Linked, err, want.Count, want.Linked)
				}
			}
		}
	}
}
