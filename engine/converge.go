package engine

// When to stop moving. A sweep has to repay its work, and what it must gain
// depends on what else could be done with the time.

const (
	// mostSweeps ends a level on which stale volumes or rounding make moves undo
	// each other for ever.
	mostSweeps           = 64
	mostSequentialSweeps = 1 << 14
	// roundingNoise is a gain in quality that float64 cannot tell from none.
	roundingNoise = 1e-15
	// A full sweep of the first level must gain at least this much. The way up may
	// stop early, as the next level does the rest more cheaply.
	payoffUp   = 0.01
	payoffDown = 0.002
	// payoffSampled leaves room for the error of a sample.
	payoffSampled = payoffDown / 4
	// floodShare is the share of a level that, once moved, wakes nearly all of it.
	// Visiting every loose vertex is then cheaper than waking.
	floodShare = 0.3
	// leastJob is the cost that any graph is allowed, so small ones converge fully.
	leastJob = 1 << 20
	// leastProbe is the work from which a sample speaks for its sweep.
	leastProbe = 1 << 12
)

// moveUp sweeps a level on the way up, and returns the number of sweeps. A sweep
// that may find little to do starts with a sample, and ends there if that does not pay.
func (m *mover) moveUp(depth int, fromSingletons bool) int {
	m.opening = fromSingletons && m.Schedule != Sequential
	m.wakes = !fromSingletons && m.Schedule != Sequential
	for sweeps := 1; ; sweeps++ {
		m.report(Progress{Level: depth + 1, Sweep: sweeps, Vertices: len(m.community)})
		payoff := m.payoffUp()
		done, whole := m.sweepIf(sweeps > 1 || m.trustsStart(depth, fromSingletons), payoff)
		if !whole {
			return sweeps
		}
		m.gained += m.rise(done)
		if m.settled(done, sweeps, payoff) {
			return sweeps
		}
		m.narrow(done)
	}
}

// sweepIf sweeps the level and reports whether it did so in whole. If in doubt it
// starts with the sample, and ends there unless that pays.
func (m *mover) sweepIf(inDoubt bool, payoff float64) (done effect, whole bool) {
	if !inDoubt || m.Threshold > 0 || m.order.sample == nil {
		return m.sweep(), true
	}
	if done = m.sweepChunks(m.order.sample); done.work >= leastProbe && !m.pays(done, payoff) {
		return done, false
	}
	return done.plus(m.sweepChunks(m.order.rest)), true
}

// hurries reports whether the graph is large enough for time to count.
func (s *search) hurries() bool {
	return s.Effort != Best && s.problem.graph.cost() >= leastJob
}

// trustsStart reports whether even a level's first sweep may end with its sample:
// a good start needs only the repairs that the way down makes anyway.
func (s *search) trustsStart(depth int, fromSingletons bool) bool {
	return !fromSingletons && depth == 0 && s.Effort == Default
}

// moveDown sweeps the active vertices on the way down, and returns the number of sweeps.
func (m *mover) moveDown(depth int) int {
	m.visitAll, m.wakes = m.problem.cramped, true
	m.active.addAtLeast(m.team, m.standings, loose)
	if m.order.sample != nil {
		m.order.drawSample(sampleShare / 2) // the way up swept its own once more than the rest
	}
	for sweeps := 1; ; sweeps++ {
		m.report(Progress{Level: depth + 1, Sweep: sweeps, Vertices: len(m.community)})
		done, whole := m.sweepIf(m.hurries(), payoffSampled)
		m.gained += m.rise(done)
		if !whole || m.settled(done, sweeps, payoffDown) {
			m.active.each(m.team, func(v int) { m.standings[v] = loose })
			return sweeps
		}
		m.visitAll = false
	}
}

// payoffUp asks more of a sweep the stronger the communities have proved to be.
// Strong ones contract to a much smaller graph, and the way down finds any vertex
// left on the wrong side. Weak ones may need many sweeps to form at all.
func (m *mover) payoffUp() float64 {
	const (
		strong   = 0.3 // the usual mark of a real community structure
		hasty    = 0.25
		noReturn = 0.075 // where no way down follows
	)
	switch fast := m.Effort == Fast; {
	case !m.hurries():
		return payoffUp
	case m.gained >= strong && fast:
		return noReturn
	case m.gained >= strong:
		return hasty
	case fast && m.level != m.problem.graph:
		return payoffDown // these sweeps stand in for the way down
	}
	return payoffUp
}

// isLast reports whether a level gained too little, for its size and for what came
// before, to be worth contracting. The top levels of a large graph can be dense
// and shrink no further, while they merge a few communities each.
func (s *search) isLast(l *level, gain float64) bool {
	if !s.hurries() || s.Method != Louvain || s.Schedule == Sequential || s.Threshold > 0 || l == s.problem.graph {
		return false
	}
	return gain > 0 && gain < payoffDown*s.gained*float64(l.cost())/float64(s.problem.graph.cost())
}

// rise converts a gain to the scale of the quality.
func (m *mover) rise(done effect) float64 { return 2 * done.gain / (m.total * m.total) }

// pays reports whether some visits gained payoff for each full sweep of the first
// level that their work amounts to. A small level or active set thus goes on longer.
func (m *mover) pays(done effect, payoff float64) bool {
	return m.rise(done) >= payoff*float64(done.work)/float64(max(m.problem.graph.cost(), leastJob))
}

// settled reports whether a sweep was the last.
func (m *mover) settled(done effect, sweeps int, payoff float64) bool {
	switch gain := m.rise(done); {
	case done.moved == 0 || gain < roundingNoise:
		return true
	case m.Schedule == Sequential:
		return gain < m.Threshold || sweeps >= mostSequentialSweeps
	case m.Threshold > 0:
		return gain < m.Threshold || sweeps >= 4*mostSweeps
	default:
		done.work += len(m.community) / 16 // the search for active vertices
		return !m.pays(done, payoff) || sweeps >= mostSweeps
	}
}

// narrow decides whom the next sweep visits: the loose vertices while many still
// move, and from then on those whose neighbour has.
func (m *mover) narrow(done effect) {
	if m.Schedule == Sequential {
		return
	}
	if !m.wakes {
		m.active.addAtLeast(m.team, m.standings, loose)
	}
	m.opening, m.visitAll = false, m.problem.cramped && !m.wakes
	m.wakes = m.wakes || float64(done.moved) < floodShare*float64(m.level.cost())
}
