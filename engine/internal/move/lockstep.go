package move

// visitInLockstep visits as the team's workers would on as many cores, at their most
// stale: in each step all choose for their next vertex, or where volumes are deferred
// for their next batch, and only then do all move.
func (p *phase) visitInLockstep(tasks []task, part portion) {
	lanes := make([][]uint32, min(p.team.Workers(), len(tasks)))
	for i, task := range tasks {
		lane := &lanes[i*len(lanes)/len(tasks)]
		for _, chunk := range p.stage.order.chunksOf(task) {
			for some := part.of(chunk); some.Lo < some.Hi; some.Lo++ {
				*lane = append(*lane, uint32(some.Lo))
			}
		}
	}
	p.frozen = true
	for step := p.nextInLockstep(lanes); len(step) > 0; step = p.nextInLockstep(lanes) {
		p.enqueueListed(p.worker(0), step)
		p.effects[0] = p.effects[0].Plus(p.endTask(p.worker(0)))
		p.endStep()
	}
}

// nextInLockstep takes from each lane the vertices that its worker visits next.
func (p *phase) nextInLockstep(lanes [][]uint32) (step []uint32) {
	enough := 1
	if p.defers {
		enough = p.batchCost
	}
	for i := range lanes {
		for cost := 0; cost < enough && len(lanes[i]) > 0; lanes[i] = lanes[i][1:] {
			if v := lanes[i][0]; p.plan.All || p.active.Bit(v) != 0 {
				step, cost = append(step, v), cost+p.graph.Degree(v)+1
			}
		}
	}
	return step
}
