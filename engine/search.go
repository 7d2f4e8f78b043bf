package engine

import (
	"time"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// scratchPerVertex is the bytes that finish needs, and as a rule enough for any phase.
const scratchPerVertex = 12

// search is a team at work on a problem, with the memory that all its levels and
// passes reuse.
type search struct {
	Options
	team    *sched.Team
	problem *problem
	seeds   random.Source
	heat    float64 // if positive, the way down anneals from this temperature

	memory  arena.Arena // what lasts as long as a level
	scratch arena.Arena // the volumes, and above them what lasts as long as a phase
	kept    arena.Arena // labellings that may outlive the search
	volumes volumes     // by community, on the level in hand
	workers []*worker
	hubs    tablePool

	// simulate, if not nil, sweeps in place of the team: tests step more workers
	// together than the machine has.
	simulate func(*mover, sched.Chunks) effect

	phases     Phases
	gained     float64    // by the pass in hand so far
	leftBehind int        // clusters without edges, which its levels no longer hold
	levels     []Level    // of the pass in hand
	clusters   [][]uint32 // likewise: each vertex's vertex on the next level
}

// solution is a finished partition, and the levels that led to it.
type solution struct {
	communities partition.Partition
	levels      []Level
	clusters    [][]uint32
}

func (s *search) prepare(team *sched.Team, p *problem) {
	s.team, s.problem, s.seeds = team, p, random.New(s.Seed)
	s.kept.KeepOnHeap()
	s.workers = make([]*worker, team.Workers())
	s.scratch.Reserve(scratchPerVertex * p.graph.vertices())
	s.volumes = s.takeVolumes(&s.scratch, p.graph.vertices())
}

func (s *search) free() {
	s.memory.Free()
	s.scratch.Free()
}

// overVolumes lets a phase that has no use for s.volumes take all of s.scratch,
// until its result is called. Nothing else may be alive there.
func (s *search) overVolumes() (end func()) {
	mark := s.scratch.Mark()
	s.scratch.Release(arena.Mark{})
	return func() { s.scratch.Release(mark) }
}

// worker returns a worker's scratch, which the worker itself is the first to touch.
func (s *search) worker(number int) *worker {
	if s.workers[number] == nil {
		s.workers[number] = &worker{number: number}
	}
	return s.workers[number]
}

func (s *search) takeVolumes(memory *arena.Arena, n int) volumes {
	v := volumes{out: arena.Take[int64](memory, n)}
	if s.problem.graph.own.in != nil {
		v.in = arena.Take[int64](memory, n)
	}
	if s.MaxSize > 0 {
		v.size = arena.Take[int64](memory, n)
	}
	return v
}

// teamFor leaves a small level to one worker, whose moves are repeatable under
// any schedule.
func (s *search) teamFor(l *level) *sched.Team {
	if l.cost() < smallLevel {
		return s.team.Solo()
	}
	return s.team
}

// startAlone puts every vertex into a community of its own.
func (s *search) startAlone(l *stage, community []uint32) {
	l.team.Ranges(len(community), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			community[v], s.volumes.out[v] = uint32(v), l.out(v)
		}
		if s.volumes.in != nil {
			copy(s.volumes.in[lo:hi], l.own.in[lo:hi])
		}
		for v := lo; s.volumes.size != nil && v < hi; v++ {
			s.volumes.size[v] = l.size(v)
		}
	})
}

// sumVolumes makes s.volumes agree with the labels.
func (s *search) sumVolumes(team *sched.Team, l *level, community []uint32) {
	l.eachKind(s.volumes, func(totals []int64, part func(int) int64) {
		fill(team, totals[:len(community)], 0)
		bucket.Sum(team, community, totals, part)
	})
}

// initialLabels returns Options.Initial as a labelling within the size limit, or nil.
func (s *search) initialLabels() []uint32 {
	if s.Initial == nil {
		return nil
	}
	given, l := s.Initial, s.problem.graph
	if given.Count() > len(given) {
		given = partition.FromLabels(given)
	}
	if s.MaxSize == 0 {
		return given
	}
	labels := arena.Take[uint32](&s.memory, len(given))
	firstMembers(s.team, &s.scratch, given, labels)
	s.sumVolumes(s.team, l, labels)
	s.team.Ranges(len(labels), vertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			if s.volumes.size[labels[v]] > int64(s.MaxSize) {
				labels[v] = uint32(v)
			}
		}
	})
	return labels
}

// quality returns the quality of a labelling of a level. It overwrites s.volumes.
func (s *search) quality(l *level, community []uint32) float64 {
	team := s.teamFor(l)
	s.sumVolumes(team, l, community)
	out, in := s.volumes.out, s.volumes.in
	if in == nil {
		in = out
	}
	expected := sched.Sum(team, len(community), vertexGrain, func(_, lo, hi int) (sum float64) {
		for c := lo; c < hi; c++ {
			sum += float64(float64(out[c]) * float64(in[c]))
		}
		return sum
	})
	if s.volumes.in != nil {
		expected *= 2
	}
	cut := sched.Sum(team, len(community), vertexGrain/4, func(worker, lo, hi int) int64 {
		return s.worker(worker).cut(l, community, lo, hi)
	})
	p := s.problem
	return p.constant - float64(cut)/p.total - p.price*expected/(p.total*p.total)
}

func (s *search) report(progress Progress) {
	if s.Progress != nil && s.Effort != Best {
		s.Progress(progress)
	}
}

// timed adds the time until its result is called to a phase, and to a level.
func (s *search) timed(phase *time.Duration, depth int) (stop func()) {
	start := time.Now()
	return func() {
		elapsed := time.Since(start)
		*phase += elapsed
		s.levels[depth].Duration += elapsed
	}
}
