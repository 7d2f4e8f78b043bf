package generate

import (
	"fmt"
	"math"
	"sort"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// masses picks vertices in proportion to their mass, as in the model of Chung and
// Lu (2002). Entry v is the mass of all the vertices below v.
type masses []float64

func drawMasses(vertices int, law powerLaw, source *random.Source) masses {
	m, quantile := make(masses, vertices+1), law.sampler()
	for v := range vertices {
		m[v+1] = m[v] + quantile(source.Float64())
	}
	return m
}

func (m masses) between(lo, hi int) float64 { return m[hi] - m[lo] }

// join appends edges from v to the vertices in [lo, hi), rate of them on average
// for each unit of mass. Some may repeat.
func (m masses) join(edges []csr.Edge, v, lo, hi int, rate float64, source *random.Source) []csr.Edge {
	for at := m[lo] + exponential(source)/rate; at < m[hi]; at += exponential(source) / rate {
		lo += sort.SearchFloat64s(m[lo+1:hi], at)
		edges = append(edges, edge(v, lo))
	}
	return edges
}

// hubReach is the share of the vertices that each hub touches.
const hubReach = 0.4

// planPowerLaw is the degree-corrected block model (Karrer and Newman 2011) with
// power laws of degrees and sizes. A share of the draws, the mixing, ignores the
// communities. Unlike LFR it drops repeats, so a hub in a small community loses degree.
func planPowerLaw(s settings, source *random.Source) (layout, error) {
	communities, err := powerLawGroups(s, source)
	switch {
	case err != nil:
		return layout{}, err
	case s.degree > float64(s.maxDegree) || s.degree == 0:
		return layout{}, fmt.Errorf("degree %g must be above 0 and at most max-degree %d", s.degree, s.maxDegree)
	case s.hubs > s.vertices:
		return layout{}, fmt.Errorf("%d vertices cannot hold %d hubs", s.vertices, s.hubs)
	}
	m := drawMasses(s.vertices, powerLawWithMean(s.degree, float64(s.maxDegree), s.degreeExponent), source)
	hubs := newCoin(hubReach, 1)
	l := byRows(s.vertices, s.degree+float64(2*hubReach*float64(s.hubs)), func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		first, own, c := len(edges), m.between(v, v+1), communities.of(v)
		edges = m.join(edges, v, communities[c], v, own*(1-s.mixing)/m.between(communities[c], communities[c+1]), source)
		edges = m.join(edges, v, 0, v, own*s.mixing/m[s.vertices], source)
		return dropRepeats(hubs.join(edges, v, 0, min(v, s.hubs), source), first)
	})
	if l.community = communities.of; s.weighted {
		seed := source.Uint64()
		l.weigh = func(e csr.Edge) float64 { return callCount(seed, e) }
	}
	return l, nil
}

// The Pareto law of weights: a median of 3 and no finite variance, as in call records.
const (
	callTail  = 1.3
	callScale = 3
)

func callCount(seed uint64, e csr.Edge) float64 {
	source := random.New(random.Derive(seed, uint64(e.From)<<32|uint64(e.To)))
	return 1 + math.Floor(callScale*math.Expm1(exponential(&source)/callTail))
}

// The power laws of how much users rate and how much items are rated.
var (
	userActivity   = powerLaw{low: 1, high: 300, exponent: 2.2}
	itemPopularity = powerLaw{low: 1, high: 3000, exponent: 1.9}
)

// planRatings numbers the items first, so that an edge goes from a user to an item.
// The degree is the mean number of a user's draws.
func planRatings(s settings, source *random.Source) (layout, error) {
	switch {
	case s.items >= s.vertices:
		return layout{}, fmt.Errorf("%d items leave no user among %d vertices", s.items, s.vertices)
	case s.communities > s.items:
		return layout{}, fmt.Errorf("%d items cannot make %d communities", s.items, s.communities)
	}
	m, tastes := drawMasses(s.items, itemPopularity, source), equalGroups(s.items, s.communities)
	activity, scale := userActivity.sampler(), s.degree/userActivity.mean()
	community := func(v int) int {
		if v < s.items {
			return tastes.of(v)
		}
		return v % s.communities
	}
	l := byRows(s.vertices, 2*s.degree, func(edges []csr.Edge, v int, source *random.Source) []csr.Edge {
		if v < s.items {
			return edges
		}
		first, draws := len(edges), scale*activity(source.Float64())
		lo, hi := tastes[community(v)], tastes[community(v)+1]
		edges = m.join(edges, v, lo, hi, draws*(1-s.mixing)/m.between(lo, hi), source)
		return dropRepeats(m.join(edges, v, 0, s.items, draws*s.mixing/m[s.items], source), first)
	})
	l.community = community
	return l, nil
}
