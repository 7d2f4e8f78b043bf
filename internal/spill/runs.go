package spill

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/sched"
)

// largestWindow is a number of arcs that disks deliver at full speed. Larger
// windows would only push a round of the merge out of the cache.
const largestWindow = 1 << 18

// run is the unread part of a sorted buffer in the run file.
type run struct {
	keysAt, weightsAt int64 // weightsAt is 0 if all arcs weigh 1
	unread            int
}

func (b *Builder) sortPending(team *sched.Team) arcs {
	sorted := b.pending.slice(0, b.filled)
	sortArcs(team, sorted, b.spare)
	b.filled = 0
	return sorted
}

// spill empties the buffer into a new run.
func (b *Builder) spill(team *sched.Team) error {
	if b.filled == 0 {
		return nil
	}
	sorted := b.sortPending(team)
	r := run{keysAt: b.runFile.size, unread: len(sorted.keys)}
	if sorted.weights != nil {
		r.weightsAt = r.keysAt + wordSize*int64(r.unread)
	}
	b.runs = append(b.runs, r)
	return cmp.Or(b.runFile.append(plv.Memory(sorted.keys)), b.runFile.append(plv.Memory(sorted.weights)))
}

// window is the part of a run that is in memory.
type window struct {
	run
	space arcs
	ready arcs // the part of space that has not been merged
}

// merge passes the arcs of all runs to emit, in order. Each round takes from
// the windows every arc that no unread arc can precede, and sorts those in
// parallel: no heap, and no comparison for the processor to mispredict.
func (b *Builder) merge(team *sched.Team, emit func(arcs) error) error {
	third := len(b.words) / 3
	spaces := layOut(b.words[:third], b.weighted())
	round, spare := layOut(b.words[third:2*third], b.weighted()), layOut(b.words[2*third:], b.weighted())
	size := min(len(spaces.keys)/len(b.runs), largestWindow)
	if size == 0 {
		return errors.New("the memory limit is too low for so many edges")
	}
	windows, errs := make([]window, len(b.runs)), make([]error, len(b.runs))
	for i, r := range b.runs {
		windows[i] = window{run: r, space: spaces.slice(i*size, (i+1)*size)}
	}
	for {
		team.Each(len(windows), func(_, i int) { errs[i] = windows[i].refill(&b.runFile) })
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		taken := takeRound(team, windows, round)
		if len(taken.keys) == 0 {
			return nil
		}
		sortArcs(team, taken, spare)
		if err := emit(taken); err != nil {
			return err
		}
	}
}

// refill waits until half of the window is free, so that reads are long.
func (w *window) refill(file *tempFile) error {
	kept, size := len(w.ready.keys), len(w.space.keys)
	if w.unread == 0 || kept > size/2 {
		return nil
	}
	w.ready.copyTo(w.space)
	count := min(size-kept, w.unread)
	w.ready, w.unread = w.space.slice(0, kept+count), w.unread-count
	fresh := w.ready.slice(kept, kept+count)
	if err := file.read(plv.Memory(fresh.keys), &w.keysAt); err != nil {
		return err
	}
	if w.weightsAt > 0 {
		return file.read(plv.Memory(fresh.weights), &w.weightsAt)
	}
	for i := range fresh.weights {
		fresh.weights[i] = math.Float64bits(1)
	}
	return nil
}

// takeRound moves arcs to round, run after run, up to the lowest key at which a
// window ends before its run does. That run may hold more of the same key, so
// in later runs the key waits: repeats must stay in input order.
func takeRound(team *sched.Team, windows []window, round arcs) arcs {
	bound, boundRun := uint64(math.MaxUint64), len(windows)
	for i, w := range windows {
		if keys := w.ready.keys; w.unread > 0 && keys[len(keys)-1] < bound {
			bound, boundRun = keys[len(keys)-1], i
		}
	}
	starts := make([]int, len(windows)+1)
	for i, w := range windows {
		count, _ := slices.BinarySearch(w.ready.keys, bound)
		if rest := w.ready.keys[count:]; i <= boundRun {
			count += sort.Search(len(rest), func(at int) bool { return rest[at] > bound })
		}
		starts[i+1] = starts[i] + count
	}
	team.Each(len(windows), func(_, i int) {
		ready := &windows[i].ready
		ready.copyTo(round.slice(starts[i], starts[i+1]))
		*ready = ready.slice(starts[i+1]-starts[i], len(ready.keys))
	})
	return round.slice(0, starts[len(windows)])
}
