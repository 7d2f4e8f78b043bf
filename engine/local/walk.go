package local

// Personalised PageRank by pushes. Each vertex met has a rank and a residual. A push
// keeps a share of the residual as rank, and hands the rest to the neighbours. A vertex
// is pushed while its residual is above a threshold for each of its edges, so the
// edges read are at most the starting residual over restart × threshold, however large
// the graph.

import (
	"slices"

	"github.com/plouvain/plouvain/sched"
)

// restart is the chance that the walk returns to the seeds at each step. Walks of
// about ten steps cross a community, and do not yet forget where they began.
const restart = 0.1

// walk is the state of one query. Its vertices are numbered in the order met, the
// seeds first, so that nothing in it has the size of the graph.
type walk struct {
	*Finder
	team    *sched.Team
	numbers map[uint32]int32
	met     []visit
	seeds   int
	pushed  []int32
	queue   []int32
}

type visit struct {
	rank, residual float64
	edges          float64
	queued         bool
	vertex         uint32
	// From its first push:
	degree     float64
	neighbours []int32 // by their numbers in the walk
}

// newWalk shares the starting residual among the seeds by their numbers of edges.
func newWalk(team *sched.Team, f *Finder, seeds []uint32) *walk {
	w := &walk{Finder: f, team: team, numbers: make(map[uint32]int32)}
	for _, v := range slices.Sorted(slices.Values(seeds)) {
		w.number(v)
	}
	w.seeds = len(w.met)
	for i := range int32(w.seeds) {
		w.met[i].residual = w.met[i].edges
		w.open(i)
	}
	return w
}

func (w *walk) number(v uint32) int32 {
	i, known := w.numbers[v]
	if !known {
		neighbours, _ := w.graph.Row(int(v))
		i = int32(len(w.met))
		w.numbers[v], w.met = i, append(w.met, visit{vertex: v, edges: float64(len(neighbours))})
	}
	return i
}

// open reads a vertex's row.
func (w *walk) open(i int32) {
	v := int(w.met[i].vertex)
	neighbours, _ := w.graph.Row(v)
	numbers := make([]int32, len(neighbours))
	for at, u := range neighbours {
		numbers[at] = w.number(u)
	}
	w.met[i].degree, w.met[i].neighbours, w.pushed = w.degree(v), numbers, append(w.pushed, i)
}

// pushesPerCheck spaces the checks for cancellation.
const pushesPerCheck = 1 << 10

// spread pushes until no residual is above threshold for each edge. It goes on from
// where a higher threshold stopped.
func (w *walk) spread(threshold float64) {
	for i := range int32(len(w.met)) {
		w.offer(i, threshold)
	}
	for pushes := 1; len(w.queue) > 0; pushes++ {
		if pushes%pushesPerCheck == 0 {
			w.team.Check()
		}
		i := w.queue[0]
		w.queue = w.queue[1:]
		w.push(i, threshold)
	}
}

func (w *walk) offer(i int32, threshold float64) {
	if v := &w.met[i]; v.residual > threshold*v.edges && !v.queued {
		v.queued, w.queue = true, append(w.queue, i)
	}
}

func (w *walk) push(i int32, threshold float64) {
	if w.met[i].neighbours == nil {
		w.open(i)
	}
	v := &w.met[i]
	residual := v.residual
	v.rank, v.residual, v.queued = v.rank+float64(restart*residual), 0, false
	if v.degree == 0 {
		return // its weights are nothing beside the heaviest
	}
	onward := (1 - restart) * residual
	v.residual = onward * (w.loop(int(v.vertex)) / v.degree)
	w.offer(i, threshold)
	_, weights := w.graph.Row(int(v.vertex))
	for at, j := range v.neighbours {
		w.met[j].residual += float64(onward * (w.weight(weights, at) / v.degree))
		w.offer(j, threshold)
	}
}

func (w *walk) weight(weights []float64, at int) float64 {
	if weights == nil {
		return 1
	}
	return weights[at] / w.unit
}
