package heatmap

import (
	"slices"
	"testing"

	"github.com/plouvain/plouvain/engine/cocluster"
)

// permutationModel sends all arcs of source cluster i to target cluster to[i].
func permutationModel(to []int) *cocluster.Model {
	side := cocluster.Side{Sizes: slices.Repeat([]int{1}, len(to)), Volumes: slices.Repeat([]int64{5}, len(to))}
	m := &cocluster.Model{Sources: side, Targets: side, Arcs: 5 * int64(len(to))}
	for source, target := range to {
		m.Blocks = append(m.Blocks, cocluster.Block{Source: source, Target: target, Arcs: 5})
	}
	return m
}

func TestPutsDenseBlocksOnTheDiagonal(t *testing.T) {
	for _, clusters := range []int{4, 2 * pixels} { // in the second, two share a pixel
		to := make([]int, clusters)
		for source := range to {
			to[source] = (7*source + 1) % clusters
		}
		m := permutationModel(to)
		rows, columns := diagonalOrder(m)
		picture, _ := paintBlocks(m, layBands(rows, m.Sources.Volumes, m.Arcs, labelHeight), layBands(columns, m.Targets.Volumes, m.Arcs, labelHeight))
		for x := range pixels {
			on, off := picture.RGBAAt(x, x), picture.RGBAAt(x, (x+pixels/2)%pixels)
			if on.R <= on.B || off != emptyColour {
				t.Fatalf("%d clusters, column %d: %v on the diagonal and %v off it", clusters, x, on, off)
			}
		}
	}
}

func TestKeepsOutwardLinksOffTheDiagonal(t *testing.T) {
	m := permutationModel([]int{1, 0})
	m.Sources.Cluster, m.Targets.Cluster = []int32{0, 1, cocluster.None}, []int32{0, 1, cocluster.None}
	if rows, columns := diagonalOrder(m); !slices.Equal(rows, columns) {
		t.Errorf("rows %v, columns %v", rows, columns)
	}
}
