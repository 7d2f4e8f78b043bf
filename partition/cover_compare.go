package partition

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/plouvain/plouvain/sched"
)

// CoverComparison says how well found communities match known groups. Each figure
// is from 0 to 1, and 1 for equal covers.
type CoverComparison struct {
	// F1 is the mean, over the known groups, of the best F1 with any community found:
	// twice the vertices in both over the sum of the two sizes. It is NaN without groups.
	F1 float64
	// FoundF1 is the same over the communities found. Unlike F1, it falls when
	// communities are added that match nothing.
	FoundF1 float64
	// NMI is the overlapping normalised mutual information of McDaid, Greene and
	// Hurley (2011), over the larger entropy. On partitions it differs from [Comparison.NMI].
	NMI float64
}

// CompareCovers compares two covers of so many vertices on the given number of
// threads (0 means all cores), which does not change the result. Its time is the sum,
// over the vertices, of the product of their numbers of communities in the two,
// but for the one member of each community that is in most others.
func CompareCovers(ctx context.Context, found, known Cover, vertices, threads int) (CoverComparison, error) {
	if err := cmp.Or(found.fits(vertices), known.fits(vertices)); err != nil {
		return CoverComparison{}, err
	}
	var c CoverComparison
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		a, b := matchCover(team, found, known, vertices), matchCover(team, known, found, vertices)
		c = CoverComparison{F1: b.f1 / float64(len(known)), FoundF1: a.f1 / float64(len(found))}
		if entropy := max(a.entropy, b.entropy); entropy > 0 {
			c.NMI = (a.explained + b.explained) / 2 / entropy
		} else if c.F1 == 1 { // equal covers, whose communities each hold every vertex
			c.NMI = 1
		}
		return nil
	})
	return c, err
}

// match holds, for one community or summed over many, its best F1 with another
// cover's, its entropy, and the most of that entropy that one of them explains.
type match struct{ f1, entropy, explained float64 }

func (m match) plus(other match) match {
	return match{m.f1 + other.f1, m.entropy + other.entropy, m.explained + other.explained}
}

// communitiesPerTask is small because one community may hold most of the graph.
const communitiesPerTask = 4

func matchCover(team *sched.Team, cover, other Cover, vertices int) match {
	other = slices.SortedFunc(slices.Values(other), func(a, b []uint32) int { return cmp.Compare(len(b), len(a)) })
	memberships, matchers := other.Memberships(vertices), make([]*coverMatcher, team.Workers())
	return sched.Reduce(team, len(cover), communitiesPerTask, match{}, func(worker, lo, hi int) (sum match) {
		if matchers[worker] == nil {
			matchers[worker] = &coverMatcher{cover: other, memberships: memberships, shared: make([]uint32, len(other))}
		}
		for _, members := range cover[lo:hi] {
			sum = sum.plus(matchers[worker].best(members))
		}
		return sum
	}, match.plus)
}

// coverMatcher is one worker's search for best matches.
type coverMatcher struct {
	cover       Cover // largest first
	memberships [][]uint32
	shared      []uint32 // for each community; 0 between two searches
	met         []uint32
}

// best counts the members that each community shares. It leaves out the member that is in most
// communities, the hub, so that thousands of groups round one vertex take no quadratic time.
func (m *coverMatcher) best(members []uint32) match {
	if len(members) == 0 {
		return match{}
	}
	hub := slices.MaxFunc(members, func(u, v uint32) int { return cmp.Compare(len(m.memberships[u]), len(m.memberships[v])) })
	for _, v := range members {
		if v != hub {
			m.meet(v)
		}
	}
	n, size := float64(len(m.memberships)), float64(len(members))
	best := match{entropy: setEntropy(size, n)}
	weigh := func(c uint32) {
		shared, other := float64(m.shared[c]), float64(len(m.cover[c]))
		if _, holdsHub := slices.BinarySearch(m.memberships[hub], c); holdsHub {
			shared++
		}
		best.f1, best.explained = max(best.f1, 2*shared/(size+other)), max(best.explained, information(size, other, shared, n))
	}
	// A disjoint set can pass the test in information only if the two hold over half the vertices.
	for c := 0; c < len(m.cover) && size+float64(len(m.cover[c])) > n/2; c++ {
		weigh(uint32(c))
	}
	// Of the communities that share only the hub, one of each size stands for all.
	for rest := m.memberships[hub]; len(rest) > 0; {
		c, alike := rest[0], 1
		if m.shared[c] == 0 {
			weigh(c)
			alike = sort.Search(len(rest), func(i int) bool { return len(m.cover[rest[i]]) < len(m.cover[c]) })
		}
		rest = rest[alike:]
	}
	for _, c := range m.met {
		weigh(c)
		m.shared[c] = 0
	}
	m.met = m.met[:0]
	return best
}

// meet counts v for each community that it is in.
func (m *coverMatcher) meet(v uint32) {
	for _, c := range m.memberships[v] {
		m.shared[c]++
		if m.shared[c] == 1 {
			m.met = append(m.met, c)
		}
	}
}

// information is the mutual information of being in two sets of a and b out of n
// vertices. It is 0 where one is more like the other's complement (Lancichinetti,
// Fortunato and Kertész 2009).
func information(a, b, shared, n float64) float64 {
	agreeing := entropyTerm(shared, n) + entropyTerm(n-a-b+shared, n)
	differing := entropyTerm(a-shared, n) + entropyTerm(b-shared, n)
	if agreeing < differing {
		return 0
	}
	return setEntropy(a, n) + setEntropy(b, n) - agreeing - differing
}

func setEntropy(size, n float64) float64 { return entropyTerm(size, n) + entropyTerm(n-size, n) }

func entropyTerm(count, n float64) float64 {
	if count == 0 {
		return 0
	}
	return count / n * math.Log(n/count)
}
