package move

// A sweep that may find little to do starts with a sample: a sixteenth of every chunk.
// If that does not pay, the sweep goes on only in the tasks whose own sample paid well.

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/sched"
)

// sweepSampled returns the effect of all its visits, and reports whether any went beyond the sample.
func (p *phase) sweepSampled(sample, rest sched.Chunks) (done policy.Effect, wentOn bool) {
	rules, payoff, perTask := p.stage.policy, p.plan.SamplePayoff, p.stage.order.chunksPerTask
	effects := p.visitTasks(sample)
	if done = sum(effects); !rules.SweepsRest(done, payoff) {
		var paying sched.Chunks
		for task, effect := range effects {
			if rules.SweepsRestOfTask(effect, payoff) {
				paying = append(paying, rest[task*perTask:min((task+1)*perTask, len(rest))]...)
			}
		}
		rest = paying
	}
	return done.Plus(sum(p.visitTasks(rest))), len(rest) > 0
}

// drawSample returns the sample of each chunk, and what is then left to visit. The way up
// takes the first sixteenth and the way down the second, because a sample that did not pay
// has had one visit more than the rest. The last would not do: a long row always ends its chunk.
func drawSample(chunks sched.Chunks, second bool) (sample, rest sched.Chunks) {
	sample, rest = slices.Clone(chunks), slices.Clone(chunks)
	for i, chunk := range chunks {
		length := (chunk.Hi-chunk.Lo-1)/policy.SampleShare + 1
		if second { // the rest is the whole chunk, in which the sample is no longer active
			sample[i] = sched.Chunk{Lo: chunk.Lo + length, Hi: min(chunk.Lo+2*length, chunk.Hi)}
		} else {
			sample[i].Hi, rest[i].Lo = chunk.Lo+length, chunk.Lo+length
		}
	}
	return sample, rest
}
