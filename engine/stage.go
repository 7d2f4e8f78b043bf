package engine

import (
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

const (
	// sampleShare makes every 16th chunk part of a level's sample.
	sampleShare = 16
	// leastTask is the cost that repays the claiming of a task.
	leastTask = 1 << 11
	// leastTaskVertices keeps those that move at once to a small share of a dense level.
	leastTaskVertices = 32
)

// stage is a level with what its sweeps need, on the way up and down.
type stage struct {
	*level
	team      *sched.Team
	order     order
	standings []standing // as of each vertex's last visit, or of the contraction
}

// order is the sequence of a sweep: chunks, or under the colour schedule steps.
type order struct {
	chunks        sched.Chunks
	sample, rest  sched.Chunks // the same chunks in two parts; nil on a small level
	chunksPerTask int
	steps         []step
}

func (s *search) newStage(l *level) *stage {
	st := &stage{level: l, team: s.teamFor(l), standings: arena.Take[standing](&s.memory, l.vertices())}
	if s.Schedule == Colour && l.cost() >= smallLevel {
		st.order.steps = s.colour(st.team, l)
		return st
	}
	cost := s.chunkCost(l, st.team.Workers())
	st.order.chunks = sched.Split(st.team, l.offsets, cost)
	st.order.chunksPerTask = max(leastTask/cost, len(st.order.chunks)*leastTaskVertices/(l.vertices()+1)) + 1
	if s.Schedule != Sequential {
		// With more parts than cores, the parts would be swept one after another.
		st.order.chunks.Shuffle(s.seeds.Uint64(), min(st.team.Workers(), sched.Workers(0)))
		if l.cost() >= smallLevel {
			st.order.drawSample(0)
		}
	}
	return st
}

// chunkCost gives a small graph an order that is random almost vertex by vertex.
// A large level gets as few chunks as leave every worker several in the sample,
// because the processor needs a long run of memory to read ahead in.
func (s *search) chunkCost(l *level, workers int) int {
	if !s.hurries() && l.cost() < leastJob/2 || l.cost() < smallLevel {
		return l.taskCost()
	}
	return min(max(l.cost()/(4*sampleShare*max(workers, 4)), leastTask/4), 4*largestChunk)
}

// drawSample puts the chunks from the first on, at even steps, into the sample.
func (o *order) drawSample(first int) {
	o.sample, o.rest = make(sched.Chunks, 0, len(o.chunks)/sampleShare+1), make(sched.Chunks, 0, len(o.chunks))
	for i, chunk := range o.chunks {
		if i%sampleShare == first {
			o.sample = append(o.sample, chunk)
		} else {
			o.rest = append(o.rest, chunk)
		}
	}
}
