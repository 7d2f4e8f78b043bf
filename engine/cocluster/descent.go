package cocluster

// A descent takes a grid that is too fine down to a local minimum: merges in
// small batches, vertex moves after each, and at the end a short annealing.

import "math"

const (
	// batchShare merges at most one pair for so many clusters between two rounds
	// of moves. Halving the batch gains little for half as much time again.
	batchShare = 8
	// briefSweeps follow each batch; later batches carry on what they leave.
	briefSweeps = 3
	// fullSweeps only bounds a slow drift: moves mostly die out within ten.
	fullSweeps = 50
	// patience is how many minima in a row may be worse than the best.
	patience = 2
)

// descent is a grid, and who is shown its progress.
type descent struct {
	*grid
	offer func(*grid)
}

// from returns the best model found below start.
func (d descent) from(start labels) snapshot {
	d.load(start)
	d.offer(d.grid)
	d.settle(2 * briefSweeps)
	shrunk := d.shrink()
	d.load(shrunk.labels)
	d.anneal()
	d.polish()
	if d.cost() > shrunk.cost { // the heat melted what it could not build again
		d.load(shrunk.labels)
		d.polish()
	}
	d.offer(d.grid)
	return d.snapshot()
}

// shrink merges while that pays, and tries a little beyond: a merge of sources
// often pays only together with the merge of targets that it makes free.
func (d descent) shrink() snapshot {
	best := snapshot{cost: math.Inf(1)}
	for misses := 0; ; d.settle(briefSweeps) {
		d.offer(d.grid)
		if d.mergeBatch() {
			continue
		}
		if misses++; d.cost() < best.cost {
			best, misses = d.snapshot(), 0
		}
		side := d.finerSide()
		if misses == patience || d.clusters()[side] == 1 {
			return best
		}
		forced := 1 + d.clusters()[side]/forcedShare
		d.merge(side, forced, forced)
		d.merge(1-side, 0, forced)
	}
}

// polish moves and merges until neither pays.
func (d descent) polish() {
	d.wakeAll()
	for d.settle(fullSweeps); d.mergeBatch(); {
		d.settle(fullSweeps)
	}
}

// mergeBatch makes a batch of merges that pay on each side, and reports whether there were any.
func (d descent) mergeBatch() bool {
	k := d.clusters()
	return d.merge(source, 0, 1+k[source]/batchShare)+d.merge(target, 0, 1+k[target]/batchShare) > 0
}
