package control

import (
	"cmp"
	"container/heap"
	"context"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
)

// merger joins neighbouring communities of one run, a pair at a time. It works on
// the meta-graph, on one thread, and breaks ties by number, so it is repeatable.
//
// Every quality function is Σ inside − γ out·in over the communities, for its own
// meaning of out and in. So joining a and b gains the weight between them, less
// γ (out(a)·in(b) + out(b)·in(a)).
type merger struct {
	options Options
	run     *engine.Result

	forest      unionfind.Forest // over the run's communities
	communities []community      // valid at the forest's roots
	count       int              // of roots
	position    []int32          // scratch for sumLinks: all 0 between calls
}

type community struct {
	size    int
	out, in float64
	fixed   bool // it holds a fixed vertex
	links   []link
}

// link is some weight to another community, which may since have been merged.
type link struct {
	to     uint32
	weight float64 // as a share of the graph's
}

// newMerger returns a merger of run's communities that has honoured MinSize.
func newMerger(ctx context.Context, g *csr.Graph, run *engine.Result, options Options) (*merger, error) {
	count := run.Communities.Count()
	m := &merger{
		options: options, run: run,
		forest: unionfind.New(count), communities: make([]community, count), count: count, position: make([]int32, count),
	}
	for v, c := range run.Communities {
		m.communities[c].size++
		if options.Engine.Fixed != nil && options.Engine.Fixed[v] {
			m.communities[c].fixed = true
		}
	}
	meta, err := g.Contract(ctx, run.Communities, options.Engine.Threads)
	if err != nil {
		return nil, err
	}
	var total float64
	eachEdge(meta, func(_, _ uint32, weight float64) { total += weight })
	eachEdge(meta, func(from, to uint32, weight float64) {
		if from != to {
			m.communities[from].links = append(m.communities[from].links, link{to, weight / total})
			m.communities[to].links = append(m.communities[to].links, link{from, weight / total})
		}
	})
	m.setVolumes(g, meta, total)
	return m, m.absorbSmall(ctx)
}

// setVolumes sets out and in by the formulas of [partition.Function].
func (m *merger) setVolumes(g, meta *csr.Graph, total float64) {
	communities := m.communities
	switch function := m.options.Engine.Quality.Function; {
	case function == partition.CPM:
		for i := range communities {
			c := &communities[i]
			if c.out, c.in = float64(c.size), float64(c.size)/total; !g.Directed() {
				c.in /= 2
			}
		}
	case function == partition.Bipartite:
		eachEdge(g, func(from, to uint32, weight float64) {
			for _, v := range [...]uint32{from, to} {
				if c := &communities[m.run.Communities[v]]; g.Sides()[v] == 0 {
					c.out += weight / total
				} else {
					c.in += weight / total
				}
			}
		})
	case g.Directed():
		eachEdge(meta, func(from, to uint32, weight float64) {
			communities[from].out += weight / total
			communities[to].in += weight / total
		})
	default:
		for c := range communities {
			half := meta.Degree(c) / total / 2
			communities[c].out, communities[c].in = half, half
		}
	}
}

// absorbSmall has the smallest community join its best neighbour, until none
// below MinSize can. A community at least doubles each time that it is the one to
// join, so its links are summed O(log MinSize) times.
func (m *merger) absorbSmall(ctx context.Context) error {
	var smallest queue
	enqueue := func(c uint32) {
		if size := m.communities[c].size; size < m.options.MinSize {
			heap.Push(&smallest, entry{float64(size), c})
		}
	}
	for c := range m.communities {
		enqueue(uint32(c))
	}
	for len(smallest) > 0 && ctx.Err() == nil {
		first := heap.Pop(&smallest).(entry)
		if float64(m.communities[first.community].size) != first.key {
			continue // it has been merged since
		}
		if other, _, ok := m.cheapestJoin(first.community, m.resolution()); ok {
			enqueue(m.join(first.community, other))
		}
	}
	return ctx.Err()
}

// mergeDown joins the pairs that lose the least at a resolution, until there are
// as many communities as the options want or no pair may join.
//
// It works in rounds, each of which ranks the cheapest join of every community once. To rank them anew
// after each join would take quadratic time beside a giant, whose every join changes all its others.
// A round makes only the first few, so the last joins are exactly the cheapest.
func (m *merger) mergeDown(ctx context.Context, resolution float64) error {
	const roundShare = 8 // a round makes 1 in so many of the joins that remain
	remaining := make([]uint32, len(m.communities))
	for c := range remaining {
		remaining[c] = uint32(c)
	}
	var pairs []pair
	for m.count > m.options.Communities && ctx.Err() == nil {
		remaining, pairs = slices.DeleteFunc(remaining, func(c uint32) bool { return m.communities[c].size == 0 }), pairs[:0]
		for _, c := range remaining {
			if other, loss, ok := m.cheapestJoin(c, resolution); ok {
				pairs = append(pairs, pair{c, other, loss, m.communities[c].expectedWith(&m.communities[other])})
			}
		}
		if len(pairs) == 0 {
			break
		}
		slices.SortFunc(pairs, func(p, q pair) int { return cmp.Or(cmp.Compare(p.loss, q.loss), cmp.Compare(p.a, q.a)) })
		m.joinUnlessGrown(pairs[:min((m.count-m.options.Communities-1)/roundShare+1, len(pairs))])
	}
	return ctx.Err()
}

// pair is a join as it was when its round began.
type pair struct {
	a, b           uint32
	loss, expected float64
}

// joinUnlessGrown joins each pair, unless earlier joins have so enlarged it that its rank no longer holds.
func (m *merger) joinUnlessGrown(pairs []pair) {
	const mostGrowth = 1.25
	for _, p := range pairs {
		c, other := m.forest.Root(p.a), m.forest.Root(p.b)
		if a, b := &m.communities[c], &m.communities[other]; c != other && m.mayJoin(a, b) && !(a.expectedWith(b) > mostGrowth*p.expected) {
			m.join(c, other)
		}
	}
}

// expectedWith returns the weight that the null model expects between two communities.
// The conversions forbid fused multiplication, which only some processors have.
func (a *community) expectedWith(b *community) float64 {
	return float64(a.out*b.in) + float64(b.out*a.in)
}

func (m *merger) mayJoin(a, b *community) bool {
	limit := m.options.Engine.MaxSize
	return (!a.fixed || !b.fixed) && (limit == 0 || a.size+b.size <= limit)
}

// cheapestJoin returns the neighbour that c may join at the least loss of quality.
func (m *merger) cheapestJoin(c uint32, resolution float64) (other uint32, loss float64, ok bool) {
	m.sumLinks(c)
	a := &m.communities[c]
	for _, l := range a.links {
		b := &m.communities[l.to]
		if !m.mayJoin(a, b) {
			continue
		}
		cost := float64(resolution*a.expectedWith(b)) - l.weight
		if !ok || cost < loss || cost == loss && l.to < other {
			other, loss, ok = l.to, cost, true
		}
	}
	return other, loss, ok
}

// sumLinks leaves c with one link to each of its present neighbours.
func (m *merger) sumLinks(c uint32) {
	links := m.communities[c].links
	summed := links[:0]
	for _, l := range links {
		switch l.to = m.forest.Root(l.to); {
		case l.to == c:
		case m.position[l.to] > 0:
			summed[m.position[l.to]-1].weight += l.weight
		default:
			summed = append(summed, l)
			m.position[l.to] = int32(len(summed))
		}
	}
	for _, l := range summed {
		m.position[l.to] = 0
	}
	m.communities[c].links = summed
}

// join merges two communities and returns the number of the whole.
func (m *merger) join(c, other uint32) uint32 {
	a, b := m.communities[c], m.communities[other]
	if len(a.links) < len(b.links) {
		a, b = b, a
	}
	m.communities[c], m.communities[other] = community{}, community{}
	m.forest.Link(c, other)
	root := m.forest.Root(c)
	m.communities[root] = community{a.size + b.size, a.out + b.out, a.in + b.in, a.fixed || b.fixed, append(a.links, b.links...)}
	m.count--
	return root
}

func (m *merger) resolution() float64 { return m.options.Engine.Quality.Gamma() }

func (m *merger) result() *Result {
	roots := make([]uint32, len(m.run.Communities))
	for v, c := range m.run.Communities {
		roots[v] = m.forest.Root(c)
	}
	r := &Result{Communities: partition.FromLabels(roots), Run: m.run, Resolution: m.resolution()}
	for i := range m.communities {
		if c := &m.communities[i]; c.size > 0 && c.size < m.options.MinSize {
			m.sumLinks(uint32(i))
			if len(c.links) == 0 {
				r.SmallComponents++
			} else {
				r.Blocked++
			}
		}
	}
	return r
}

// queue is a heap of communities, lowest key first.
type queue []entry

type entry struct {
	key       float64
	community uint32
}

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)   { *q = append(*q, x.(entry)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].key, q[j].key), cmp.Compare(q[i].community, q[j].community)) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
