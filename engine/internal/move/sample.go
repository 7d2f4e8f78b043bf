package move

// A sweep that may find little to do starts with a sample: a sixteenth of every chunk.
// If that does not pay, the sweep goes on only in the tasks whose own sample paid well.

import (
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// portion is the slices of every chunk from one up to another.
type portion struct{ from, to int }

var wholeChunk = portion{0, policy.Slices}

// of returns the portion of a chunk. The first slice is never empty.
func (p portion) of(chunk sched.Chunk) sched.Chunk {
	at := func(slice int) int { return chunk.Lo + ((chunk.Hi-chunk.Lo)*slice+policy.Slices-1)/policy.Slices }
	return sched.Chunk{Lo: at(p.from), Hi: at(p.to)}
}

// sweepSampled returns the effect of all its visits, and reports whether any went beyond the sample.
//
// The way up takes the first sixteenth and the way down the second, because a sample that did not
// pay has had one visit more than the rest. The last would not do: a long row always ends its chunk.
func (p *phase) sweepSampled() (done policy.Effect, wentOn bool) {
	rules, payoff, order := p.stage.policy, p.plan.SamplePayoff, &p.stage.order
	sample, rest := portion{0, 1}, portion{1, policy.Slices}
	if p.descends {
		sample, rest = portion{1, 2}, wholeChunk // the sample is no longer active
	}
	tasks := order.tasks
	if done = p.visitPortion(tasks, sample); !rules.SweepsRest(done, payoff) {
		tasks = nil
		for task, effect := range p.effects {
			if effect.Moved > 0 && rules.SweepsRestOfTask(p.inQuality(effect), payoff) {
				tasks = append(tasks, order.tasks[task])
			}
		}
	}
	if len(tasks) == 0 {
		return done, false
	}
	if len(tasks) == len(order.tasks) && rules.Floods(policy.Slices*done.Moved, p.graph.Size()) {
		p.plan.Wakes = false
	}
	return done.Plus(p.visitPortion(tasks, rest)), true
}
