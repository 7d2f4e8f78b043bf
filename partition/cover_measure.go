package partition

import (
	"context"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/sorted"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/sched"
)

// MeasureCover is [Measure] for a cover. An edge lies inside communities if its
// ends share at least one.
func MeasureCover(ctx context.Context, g *csr.Graph, cover Cover, threads int) (Measures, error) {
	measures := Measures{Communities: make([]Community, len(cover))}
	err := weighCover(ctx, g, cover, threads, func(w *coverWeigher) {
		volume := sched.Sum(w.team, len(w.degrees), scoreGrain, func(_, lo, hi int) (sum float64) {
			for _, degree := range w.degrees[lo:hi] {
				sum += degree
			}
			return sum
		})
		w.eachCommunity(func(c int) { measures.Communities[c] = w.measure(cover[c], volume) })
		measures.Coverage = w.coveredVolume() / volume
	})
	return measures, err
}

// Strong says of each community whether it is strong (Radicchi and others 2004):
// every member has more weight inside it than outside. A self-loop is inside, and
// direction is ignored. 0 threads means all cores.
func Strong(ctx context.Context, g *csr.Graph, cover Cover, threads int) ([]bool, error) {
	// A tie such as 0.1 + 0.2 against 0.3 must not be decided by rounding.
	const moreThanHalf = 0.5 + 1e-12
	strong := make([]bool, len(cover))
	err := weighCover(ctx, g, cover, threads, func(w *coverWeigher) {
		w.eachCommunity(func(c int) {
			strong[c] = len(cover[c]) > 0 && !slices.ContainsFunc(cover[c], func(v uint32) bool {
				return w.inside(v, cover[c], func(int) {}) <= moreThanHalf*w.degrees[v]
			})
		})
	})
	return strong, err
}

// coverWeigher adds up weights between a vertex and a community.
type coverWeigher struct {
	team    *sched.Team
	graph   *csr.Graph // undirected
	cover   Cover
	unit    float64 // weights are divided by it so that no sum overflows
	degrees []float64
}

func weighCover(ctx context.Context, g *csr.Graph, cover Cover, threads int, job func(*coverWeigher)) error {
	if err := cover.fits(g.Vertices()); err != nil {
		return err
	}
	g, err := g.Undirected(ctx, threads)
	if err != nil {
		return err
	}
	return sched.Run(ctx, threads, func(team *sched.Team) error {
		w := &coverWeigher{team: team, graph: g, cover: cover, unit: heaviestEdge(team, g), degrees: make([]float64, g.Vertices())}
		team.Ranges(g.Vertices(), scoreGrain, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				w.degrees[v] = w.weightTo(v, func(uint32) bool { return true })
			}
		})
		job(w)
		return nil
	})
}

func (w *coverWeigher) eachCommunity(visit func(c int)) {
	w.team.Ranges(len(w.cover), communitiesPerTask, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			visit(c)
		}
	})
}

// weightTo adds up v's self-loop and its edges to the neighbours that count.
func (w *coverWeigher) weightTo(v int, counts func(u uint32) bool) float64 {
	sum := 2 * (w.graph.Loop(v) / w.unit)
	neighbours, weights := w.graph.Row(v)
	for i, u := range neighbours {
		if counts(u) {
			sum += weightAt(weights, i, w.unit)
		}
	}
	return sum
}

// inside returns v's weight to members, and tells meet of each one that is a neighbour.
// It adds in the order of weightTo, so without outer edges it equals the degree exactly.
func (w *coverWeigher) inside(v uint32, members []uint32, meet func(member int)) float64 {
	if v%scoreGrain == 0 {
		w.team.Check()
	}
	sum := 2 * (w.graph.Loop(int(v)) / w.unit)
	neighbours, weights := w.graph.Row(int(v))
	for i, member := range sorted.Common(neighbours, members) {
		sum += weightAt(weights, i, w.unit)
		meet(member)
	}
	return sum
}

func (w *coverWeigher) measure(members []uint32, graphVolume float64) Community {
	c, forest := Community{Size: len(members), Pieces: len(members)}, unionfind.New(len(members))
	var volume, outer float64
	for i, v := range members {
		inner := w.inside(v, members, func(j int) {
			if j < i && forest.Link(uint32(i), uint32(j)) {
				c.Pieces--
			}
		})
		volume, outer = volume+w.degrees[v], outer+(w.degrees[v]-inner)
	}
	rest := max(graphVolume-volume, outer) // rounding may lose a light rest
	if len(members) == len(w.degrees) {
		rest = 0
	}
	c.Conductance = outer / min(volume, rest)
	return c
}

func (w *coverWeigher) coveredVolume() float64 {
	memberships := w.cover.Memberships(len(w.degrees))
	return sched.Sum(w.team, len(memberships), scoreGrain, func(_, lo, hi int) (sum float64) {
		for v := lo; v < hi; v++ {
			if len(memberships[v]) > 0 {
				sum += w.weightTo(v, func(u uint32) bool { return sorted.Shares(memberships[u], memberships[v], 1) })
			}
		}
		return sum
	})
}
