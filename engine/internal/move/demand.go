package move

// Under a size limit, at a high resolution or among few communities, the vertices of one step may together
// overfill a community that had room for each. So each adds itself to the demand for its choice. Where
// the demand is too high, they are turned away in their order until the rest fit.

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/sched"
)

// demand holds, by label, the volumes of the vertices that want to join in this step.
type demand struct {
	level.Volumes
	phase *Phase
}

// request is the volumes of some vertices that want to join one community.
type request struct {
	label            uint32
	out, in, members int64
}

// include adds a vertex to a request, or with a sign of -1 takes it out. The volumes of layers go straight to the demand.
func (d *demand) include(r *request, vertex uint32, sign int64) {
	g, v := d.phase.graph, int(vertex)
	r.out += sign * g.Out(v)
	if d.In != nil {
		r.in += sign * g.In(v)
	}
	if d.Members != nil {
		r.members += sign * g.Members(v)
	}
	if d.Layers != nil {
		d.Layers.Add(r.label, g.Parts.Of(vertex), sign)
	}
}

func (d *demand) add(r request) {
	if r.out != 0 {
		d.phase.add(&d.Out[r.label], r.out)
	}
	if r.in != 0 {
		d.phase.add(&d.In[r.label], r.in)
	}
	if r.members != 0 {
		d.phase.add(&d.Members[r.label], r.members)
	}
}

// addMoves sums the moves into one community before it adds them, because all workers may want the same few.
func (d *demand) addMoves(moves []tally.Move) {
	var pending [1 << 6]request
	for _, m := range moves {
		r := &pending[m.To%uint32(len(pending))]
		if r.label != m.To {
			d.add(*r)
			*r = request{label: m.To}
		}
		d.include(r, m.Vertex, 1)
	}
	for _, r := range pending {
		d.add(r)
	}
}

// forget clears the demand that some moves have made.
func (d *demand) forget(moves []tally.Move) {
	for i := 0; i < len(moves) && d.Layers != nil; i++ {
		if m := moves[i]; m.To != m.From {
			d.Layers.Add(m.To, d.phase.graph.Parts.Of(m.Vertex), -1)
		}
	}
	for _, totals := range [...][]int64{d.Out, d.In, d.Members} {
		for i := 0; totals != nil && i < len(moves); i++ {
			if total := &totals[moves[i].To]; atomic.LoadInt64(total) != 0 {
				atomic.StoreInt64(total, 0)
			}
		}
	}
}

// fits reports whether a move is allowed, and still gains, after all others into its community.
func (d *demand) fits(m *tally.Move) bool {
	p, g, v := d.phase, d.phase.graph, int(m.Vertex)
	if p.Members != nil && g.Members(v) > 0 && p.Members[m.To]+d.Members[m.To] > p.objective.MaxSize {
		return false
	}
	if d.Layers != nil {
		return d.Layers.Penalty(m.To, g.Parts.Of(m.Vertex), p.price, true) < float64(m.Gain*p.objective.Total)
	}
	out := g.Out(v)
	others := float64(d.Out[m.To] - out)
	loss := float64(float64(out) * others)
	if d.In != nil {
		loss = float64(float64(out)*float64(d.In[m.To]-g.In(v))) + float64(float64(g.In(v))*others)
	}
	return loss == 0 || float64(p.price*loss) < float64(m.Gain*p.objective.Total)
}

// turnAwayExcess turns the moves that do not fit into moves to where their vertices are, and returns the gain that is lost.
func (d *demand) turnAwayExcess(team *sched.Team, movers []*worker) (lost float64) {
	team.Ranges(len(movers), 1, func(_, mover, _ int) { d.addMoves(movers[mover].Moves) })
	team.Ranges(len(movers), 1, func(_, mover, _ int) {
		w := movers[mover]
		w.doubtful = w.doubtful[:0]
		for i := range w.Moves {
			if !d.fits(&w.Moves[i]) {
				w.doubtful = append(w.doubtful, &w.Moves[i])
			}
		}
	})
	var doubtful []*tally.Move
	for _, w := range movers {
		doubtful = append(doubtful, w.doubtful...)
	}
	slices.SortFunc(doubtful, func(a, b *tally.Move) int { return cmp.Compare(a.Vertex, b.Vertex) })
	for _, m := range doubtful {
		if !d.fits(m) {
			withdrawn := request{label: m.To}
			d.include(&withdrawn, m.Vertex, -1)
			d.add(withdrawn)
			m.To = m.From
			lost += d.phase.counted(m.Gain)
		}
	}
	return lost
}
