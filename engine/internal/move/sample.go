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

// drawSample cuts each chunk in two. The way up takes its sample from the start of a chunk and
// the way down from the end, because a sample that did not pay has had one visit more than the rest.
func drawSample(chunks sched.Chunks, fromEnd bool) (sample, rest sched.Chunks) {
	sample, rest = slices.Clone(chunks), slices.Clone(chunks)
	for i, chunk := range chunks {
		length := (chunk.Hi-chunk.Lo-1)/policy.SampleShare + 1
		if fromEnd {
			sample[i].Lo, rest[i].Hi = chunk.Hi-length, chunk.Hi-length
		} else {
			sample[i].Hi, rest[i].Lo = chunk.Lo+length, chunk.Lo+length
		}
	}
	return sample, rest
}
