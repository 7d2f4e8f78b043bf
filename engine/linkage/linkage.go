// Package linkage is hierarchical clustering on the lengths of shortest paths: it
// always merges the two nearest communities.
//
// A weight is a strength, so an edge's length is 1/weight. Without weights most
// distances tie, and the vertices' numbers decide much of the result.
package linkage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Rule is the distance between two communities.
type Rule int

// The rules, over all pairs of one vertex from each community.
const (
	Average  Rule = iota // the mean distance
	Single               // the least
	Complete             // the greatest
)

// DefaultMaxMemory is the default of [Options.MaxMemory]. It allows a component of 23,170 vertices.
const DefaultMaxMemory = 2 << 30

// ErrTooLarge is wrapped by the error for a graph that needs more than [Options.MaxMemory].
var ErrTooLarge = errors.New("the table of distances is too large")

// Options configures [Cluster]. The zero value is average linkage on all cores.
type Options struct {
	Rule Rule
	// MaxMemory bounds the bytes of the table of distances, 4n² for a component of n
	// vertices; 0 means DefaultMaxMemory. Single needs no table.
	MaxMemory int64
	// Threads is the number of workers, 0 for all cores. It does not change the result.
	Threads int
}

// join is a merge of the communities of two vertices.
type join struct {
	u, v     uint32
	distance float64
}

// Cluster merges until each component of the undirected graph g is one community.
// The height of a merge is the distance between its two sides.
//
// Single takes time O(m log m). The other rules take a search from each vertex,
// and then O(n²).
func Cluster(ctx context.Context, g *csr.Graph, options Options) (d *partition.Dendrogram, err error) {
	if err := (partition.Quality{}).Validate(g); err != nil {
		return nil, err
	}
	if options.Rule < Average || options.Rule > Complete {
		return nil, fmt.Errorf("unknown linkage rule %d", options.Rule)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := dendro.Scale(team, g, "linkage", dendro.Lightest)
		if err != nil {
			return err
		}
		var joins []join
		if options.Rule == Single {
			joins = edges(scaled)
		} else if joins, err = agglomerate(team, scaled, options); err != nil {
			return err
		}
		d = assemble(team, scaled, joins)
		return nil
	})
	return d, err
}

// Estimate projects the running time of [Cluster], to an order of magnitude. It is
// 0 for a graph that Cluster will refuse as too large.
func Estimate(g *csr.Graph, options Options) time.Duration {
	const (
		nanosecondsToSortEdge = 500
		nanosecondsPerPair    = 60
		nanosecondsPerEdge    = 5  // in a search
		nanosecondsToQueue    = 80 // for each vertex, in a search with weights
	)
	if options.Rule == Single {
		return dendro.Nanoseconds(nanosecondsToSortEdge * float64(g.Edges()))
	}
	offsets, targets, _ := g.Rows()
	var total float64
	for _, size := range dendro.Sizes(offsets, targets) {
		if options.checkTable(int(size.Vertices)) != nil {
			return 0
		}
		search := float64(nanosecondsPerEdge * size.Edges)
		if g.Weighted() {
			search += float64(nanosecondsToQueue * size.Vertices)
		}
		total += float64(size.Vertices * (search/float64(sched.Workers(options.Threads)) + float64(nanosecondsPerPair*size.Vertices/2)))
	}
	return dendro.Nanoseconds(total)
}

// checkTable refuses a component of so many vertices if its distances would not fit.
func (o Options) checkTable(vertices int) error {
	const mebibyte = 1 << 20
	need, limit := 4*float64(vertices)*float64(vertices-1), float64(cmp.Or(o.MaxMemory, DefaultMaxMemory))
	if need > limit {
		return fmt.Errorf("%w: a component of %d vertices needs %.0f MiB, and the limit is %.0f MiB",
			ErrTooLarge, vertices, math.Ceil(need/mebibyte), math.Floor(limit/mebibyte))
	}
	return nil
}

// edges returns the joins of single linkage. The nearest two vertices of two
// communities, over all pairs of communities, are always the ends of an edge, so
// no other distance is needed (Gower and Ross 1969).
func edges(g *dendro.Graph) []join {
	joins := make([]join, 0, len(g.Targets)/2)
	for v := range uint32(g.Vertices()) {
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			if u < v {
				joins = append(joins, join{u, v, 1 / weights[i]})
			}
		}
	}
	return joins
}

// highest bounds a height, since the inverse of a tiny weight overflows. A forest's
// trees are written as joined at twice their height, which must be finite too.
const highest = math.MaxFloat64 / 2

// assemble makes the joins by rising distance, and equal ones in their order. It
// passes over those whose vertices are together already.
func assemble(team *sched.Team, g *dendro.Graph, joins []join) *partition.Dendrogram {
	forest := dendro.NewForest(g.Vertices())
	for _, i := range dendro.Order(team, len(joins), func(i int) float64 { return joins[i].distance }) {
		if j := joins[i]; forest.Root(j.u) != forest.Root(j.v) {
			team.Check()
			forest.Join(j.u, j.v, min(j.distance/g.Unit, highest))
		}
	}
	return forest.Finish()
}
