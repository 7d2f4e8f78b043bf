package cocluster

// A descent takes a grid that is too fine down to a local minimum: merges in
// small batches, vertex moves after each, and at the end a short annealing.

import "math"

const (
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

// shrink merges while that pays, and then by force while that leads to better
// minima. A merge of sources often pays only with the merge of targets that it
// makes free, and clusters fitted to noise hold together until the moves that
// follow a merge undo the fit. The stride grows with each success.
func (d descent) shrink() snapshot {
	best, stride := snapshot{cost: math.Inf(1)}, 0.0
	for misses := 0; ; {
		d.slide()
		switch {
		case d.cost() < best.cost:
			best, misses, stride = d.snapshot(), 0, min(max(shortStride, 2*stride), longStride)
		case stride > shortStride:
			d.load(best.labels)
			stride = shortStride
		default:
			misses++
		}
		side := d.finerSide()
		if misses == patience || d.clusters()[side] == 1 {
			return best
		}
		forced := d.portion(side, stride)
		d.merge(side, forced, forced)
		d.merge(1-side, 0, forced)
		d.settle(briefSweeps)
	}
}

// slide makes batches of merges that pay, until they dwindle.
func (d descent) slide() {
	for {
		d.offer(d.grid)
		merged := d.mergeBatch()
		if merged > 0 {
			d.settle(briefSweeps)
		}
		if merged < d.portion(d.finerSide(), shortStride) {
			return
		}
	}
}

// polish moves and merges until neither pays.
func (d descent) polish() {
	d.wakeAll()
	for d.settle(fullSweeps); d.mergeBatch() > 0; {
		d.settle(fullSweeps)
	}
}

// mergeBatch makes a batch of merges that pay on each side, and returns how many.
func (d descent) mergeBatch() int {
	return d.merge(source, 0, d.portion(source, batchStride)) + d.merge(target, 0, d.portion(target, batchStride))
}
