package walktrap

// Ward's agglomeration. When A and B merge, Δσ to a neighbour of both follows from
// the Lance–Williams formula. For a neighbour C of A alone the same formula gives a
// guess, with Δσ(A, B) in place of the unknown Δσ(B, C), and the guess is replaced
// by a measurement when it reaches the head of the queue. This is the authors'
// heuristic: it saves most distances, and no merge is ever made on a guess.

import (
	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

type ward struct {
	team        *sched.Team
	chain       *chain
	walkers     []*walker
	cache       *cache
	communities []community // each under the number of one of its vertices
	links       []link
	queue       *dendro.Queue // links, by cost
	linkTo      []uint32      // during a merge, one more than the absorbed side's link to each community
}

type community struct {
	members []uint32
	links   []uint32 // some may be dead
}

// link joins two adjacent communities.
type link struct {
	ends          [2]uint32
	cost          float64 // Δσ
	guessed, dead bool
}

func (l *link) other(end uint32) uint32 { return l.ends[0] ^ l.ends[1] ^ end }

func newWard(team *sched.Team, c *chain, memory int64) *ward {
	n, edges := c.Vertices(), len(c.Targets)/2
	w := &ward{
		team: team, chain: c, walkers: make([]*walker, team.Workers()), cache: newCache(n, memory),
		communities: make([]community, n), links: make([]link, 0, edges), queue: dendro.NewQueue(edges), linkTo: make([]uint32, n),
	}
	members, links := make([]uint32, n), make([]uint32, 2*edges)
	for v := range uint32(n) {
		team.Check()
		members[v] = v
		w.communities[v] = community{members[v : v+1 : v+1], links[c.Offsets[v]:c.Offsets[v]:c.Offsets[v+1]]}
		neighbours, _ := c.Row(int(v))
		for _, u := range neighbours {
			if u < v {
				id := uint32(len(w.links))
				w.links = append(w.links, link{ends: [2]uint32{u, v}})
				w.communities[u].links = append(w.communities[u].links, id)
				w.communities[v].links = append(w.communities[v].links, id)
			}
		}
	}
	return w
}

func (w *ward) walker(worker int) *walker {
	if w.walkers[worker] == nil {
		w.walkers[worker] = newWalker(w.chain)
	}
	return w.walkers[worker]
}

func (w *ward) size(c uint32) float64 { return float64(len(w.communities[c].members)) }

// increase returns Δσ for two communities at the squared distance r2.
func (w *ward) increase(a, b uint32, r2 float64) float64 {
	return r2 * w.size(a) * w.size(b) / (w.size(a) + w.size(b)) / float64(len(w.communities))
}

func (w *ward) agglomerate() *partition.Dendrogram {
	forest := dendro.NewForest(len(w.communities))
	var sigma float64
	for w.queue.Len() > 0 {
		w.team.Check()
		id := w.queue.First()
		l := &w.links[id]
		if l.guessed {
			l.cost, l.guessed = w.measure(l.ends[0], l.ends[1]), false
			w.queue.Set(id, l.cost)
			continue
		}
		sigma += l.cost
		forest.Join(w.chain.original[l.ends[0]], w.chain.original[l.ends[1]], sigma)
		w.merge(id)
	}
	return forest.Finish()
}

func (w *ward) measure(a, b uint32) float64 {
	x, y, spread := w.vector(a), w.vector(b), w.walker(0).spread
	if len(x.values) > len(y.values) {
		x, y = y, x
	}
	if !y.dense() {
		spread.load(x)
		defer spread.unload(x)
	}
	return w.increase(a, b, spread.distance(x, y))
}

func (w *ward) vector(c uint32) vector {
	if w.cache.has(c) {
		w.cache.touch(c)
	} else {
		w.cache.put(c, w.walker(0).walk(w.team, w.communities[c].members).clone())
	}
	return w.cache.vectors[c]
}

// merge lets the larger end of a link absorb the smaller.
func (w *ward) merge(id uint32) {
	a, b := w.links[id].ends[0], w.links[id].ends[1]
	if w.size(a) < w.size(b) {
		a, b = b, a
	}
	w.kill(id)
	w.mergeLinks(a, b, w.links[id].cost)

	x, y, known := w.cache.vectors[a], w.cache.vectors[b], w.cache.has(a) && w.cache.has(b)
	w.cache.drop(a)
	w.cache.drop(b)
	if known {
		w.cache.put(a, w.walker(0).spread.blend(x, y, w.size(a)/(w.size(a)+w.size(b))))
	}
	w.communities[a].members = append(w.communities[a].members, w.communities[b].members...)
	w.communities[b] = community{}
}

func (w *ward) kill(id uint32) {
	w.links[id].dead = true
	w.queue.Remove(id)
}

// mergeLinks gives a one link to each neighbour of a or b, whose own link cost ab.
func (w *ward) mergeLinks(a, b uint32, ab float64) {
	sizeA, sizeB := w.size(a), w.size(b)
	kept := w.communities[a].links[:0]
	keep := func(id, c uint32, ac, bc float64, guessed bool) {
		sizeC := w.size(c)
		cost := (float64((sizeA+sizeC)*ac) + float64((sizeB+sizeC)*bc) - float64(sizeC*ab)) / (sizeA + sizeB + sizeC)
		w.links[id] = link{ends: [2]uint32{a, c}, cost: max(0, cost), guessed: guessed}
		w.queue.Set(id, w.links[id].cost)
		kept = append(kept, id)
	}
	for _, id := range w.communities[b].links {
		if l := &w.links[id]; !l.dead {
			w.linkTo[l.other(b)] = id + 1
		}
	}
	for _, id := range w.communities[a].links {
		l := &w.links[id]
		if l.dead {
			continue
		}
		if c := l.other(a); w.linkTo[c] == 0 {
			keep(id, c, l.cost, ab, true)
		} else {
			twin := w.linkTo[c] - 1
			keep(id, c, l.cost, w.links[twin].cost, l.guessed || w.links[twin].guessed)
			w.kill(twin)
			w.linkTo[c] = 0
		}
	}
	for _, id := range w.communities[b].links {
		if l := &w.links[id]; !l.dead {
			c := l.other(b)
			keep(id, c, ab, l.cost, true)
			w.linkTo[c] = 0
		}
	}
	w.communities[a].links = kept
}
