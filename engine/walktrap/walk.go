package walktrap

// A walk keeps each vertex's probability divided by its degree, so a step is a
// product with the symmetric weight matrix. It pushes from the vertices reached
// while they are few, and then lets every vertex pull from its neighbours.
//
// Products are converted to their own type wherever they are added up, which stops
// a compiler from fusing the two and so rounding differently on another machine.

import (
	"math"

	"github.com/plouvain/plouvain/engine/internal/dendro"
	"github.com/plouvain/plouvain/sched"
)

const (
	// pushCost is about how many arcs can be pulled in the time that one is pushed.
	pushCost = 3
	// arcsPerTask makes a task of a pull last some tens of microseconds.
	arcsPerTask = 1 << 15
	// negligible is a density below which a product could underflow to 0, the mark
	// of a vertex not yet reached. It is far below what a vector can store.
	negligible = 1e-200
)

// chain is the Markov chain. Its vertices are renumbered by falling number of
// neighbours: rows of equal length in a run make the pull's loop predictable, and
// the hubs, which most arcs lead to, share cache lines.
type chain struct {
	*dendro.Graph
	steps         int
	original      []uint32  // each vertex's number in the caller's graph
	inverse, root []float64 // 1/degree and √degree
	chunks        sched.Chunks
}

func newChain(team *sched.Team, g *dendro.Graph, steps int) *chain {
	n := g.Vertices()
	c := &chain{steps: steps, inverse: make([]float64, n), root: make([]float64, n)}
	c.original = dendro.Order(team, n, func(v int) int64 { return g.Offsets[v] - g.Offsets[v+1] })
	c.Graph = g.Induced(team, c.original)
	c.chunks = sched.Split(team, c.Offsets, arcsPerTask)
	degrees, _ := c.Degrees()
	for v, degree := range degrees {
		ends, mean := float64(c.Offsets[v+1]-c.Offsets[v]), 1.0
		if c.Loops[v] > 0 {
			ends += 2
		}
		if ends > 0 {
			mean = degree / ends
		}
		c.Loops[v] += mean
		c.inverse[v], c.root[v] = 1/(degree+mean), math.Sqrt(degree+mean)
	}
	return c
}

// walker is one worker's scratch. Between walks, density and next are all zero.
type walker struct {
	*chain
	density, next  []float64
	reached, spare []uint32
	values         []float32
	spread         spread
}

func newWalker(c *chain) *walker {
	n := c.Vertices()
	return &walker{
		chain: c, density: make([]float64, n), next: make([]float64, n), values: make([]float32, n), spread: make(spread, n),
		reached: make([]uint32, 0, n+1), spare: make([]uint32, 0, n+1), // a push writes one past the end
	}
}

// walk returns the vector of a community, valid until the next walk.
func (w *walker) walk(team *sched.Team, members []uint32) vector {
	w.reached = append(w.reached[:0], members...)
	for _, v := range members {
		w.density[v] = w.inverse[v] / float64(len(members))
	}
	steps := w.steps
	for ; steps > 0 && w.pushPays(); steps-- {
		team.Check()
		w.push()
	}
	if steps == 0 && !fillsUp(len(w.reached), len(w.density)) {
		return w.sparseVector()
	}
	for range steps {
		team.Chunks(w.chunks, w.pull)
		w.density, w.next = w.next, w.density
	}
	return w.denseVector()
}

func (w *walker) pushPays() bool {
	cost := int64(len(w.reached))
	for _, v := range w.reached {
		cost += w.Offsets[v+1] - w.Offsets[v]
	}
	return pushCost*cost < int64(len(w.Targets)+w.Vertices())
}

func (w *walker) push() {
	next, reached, found := w.next, w.spare[:cap(w.spare)], 0
	add := func(u uint32, amount float64) {
		before := next[u]
		next[u], reached[found] = before+amount, u
		found += dendro.Count(math.Float64bits(before) == 0)
	}
	for _, v := range w.reached {
		density := w.density[v]
		if w.density[v] = 0; density < negligible {
			continue
		}
		add(v, float64(density*w.Loops[v]))
		neighbours, weights := w.Row(int(v))
		for i, u := range neighbours {
			add(u, float64(density*weights[i]))
		}
	}
	for _, u := range reached[:found] {
		next[u] *= w.inverse[u]
	}
	w.density, w.next, w.reached, w.spare = next, w.density, reached[:found], w.reached
}

func (w *walker) pull(_, lo, hi int) {
	density, offsets, targets, weights := w.density, w.Offsets[lo:hi+1], w.Targets, w.Weights[:len(w.Targets)]
	own, loops, inverse, next := density[lo:hi], w.Loops[lo:hi], w.inverse[lo:hi], w.next[lo:hi]
	arc := offsets[0]
	for i, end := range offsets[1:] {
		// Two sums, so that an addition need not wait for the one before.
		even, odd := float64(own[i]*loops[i]), 0.0
		for ; arc+1 < end; arc += 2 {
			even += float64(density[targets[arc]] * weights[arc])
			odd += float64(density[targets[arc+1]] * weights[arc+1])
		}
		if arc < end {
			odd += float64(density[targets[arc]] * weights[arc])
			arc++
		}
		next[i] = (even + odd) * inverse[i]
	}
}

func (w *walker) sparseVector() vector {
	values := w.values[:len(w.reached)]
	for i, v := range w.reached {
		values[i], w.density[v] = float32(w.density[v]*w.root[v]), 0
	}
	return newVector(w.reached, values)
}

func (w *walker) denseVector() vector {
	values, root := w.values[:len(w.density)], w.root[:len(w.density)]
	for v, density := range w.density {
		values[v] = float32(density * root[v])
	}
	clear(w.density)
	clear(w.next)
	return newVector(nil, values)
}
