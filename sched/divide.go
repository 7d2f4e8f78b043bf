package sched

import "github.com/plouvain/plouvain/internal/usage"

// Divide is [Team.Each] for long tasks that run loops of their own. Where tasks are fewer than
// workers, each gets a team of several. Two calls with the same part never overlap, and parts are
// below both the number of workers and that of tasks, so they can index large scratch.
func (t *Team) Divide(tasks int, body func(team *Team, part, task int)) {
	t.Each(tasks, func(worker, task int) {
		switch workers := (t.workers + task) / tasks; {
		case tasks >= t.workers:
			body(t.Solo(), worker, task)
		case workers == 1 || t.crew == nil:
			body(t.Solo(), task, task)
		default:
			team := &Team{ctx: t.ctx, workers: workers, crew: startCrew(workers, nil), loops: new(usage.Loops)}
			defer team.crew.stop()
			running.Add(int64(-workers)) // as many of t's workers sleep meanwhile
			defer running.Add(int64(workers))
			body(team, task, task)
		}
	})
}
