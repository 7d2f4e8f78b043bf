package engine

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/plouvain/plouvain/partition"
)

// Method is a way to build the levels.
type Method int

// The methods.
const (
	// Louvain contracts the communities that local moving finds.
	Louvain Method = iota
	// Leiden contracts connected parts of them, which later levels may take apart again.
	Leiden
)

// Effort trades time for quality.
type Effort int

// The efforts.
const (
	// Default moves vertices while it coarsens the graph and again while it uncoarsens it, and
	// divides communities that were merged too early.
	Default Effort = iota
	// Fast merges faster, stops sooner and divides nothing.
	Fast
	// Best evolves a population of Leiden partitions, whatever the Method, until
	// TimeLimit or Rounds is reached.
	Best
)

// Schedule is the way that workers share the vertices.
type Schedule int

// The schedules.
const (
	// Chunks has workers take shuffled chunks and see each other's moves at once.
	// It is the fastest; on several threads its result varies from run to run.
	Chunks Schedule = iota
	// Colour moves the blocks of one colour at a time, against frozen labels and volumes. A seed gives
	// the same result on any number of threads.
	Colour
	// Sequential is the algorithm of Blondel and others as published: one thread,
	// vertices in order, the lowest label on ties, no pruning, no uncoarsening, and no
	// promise that communities are connected.
	Sequential
)

// UntilStable is the [Options.Iterations] that repeats Leiden until it gains nothing.
// Then no vertex gains by any move, going alone included, and no two communities by merging.
const UntilStable = -1

// Options configures [Detect]. The zero value is parallel Louvain for modularity
// on all cores.
type Options struct {
	Method   Method
	Effort   Effort
	Schedule Schedule
	// Threads is the number of workers; 0 means every core the process may use.
	Threads int
	// Seed decides the order in which vertices are visited.
	Seed uint64
	// Quality is what to maximise. On a directed graph it takes its directed form.
	Quality partition.Quality
	// Threshold ends local moving on a level once a sweep raises the quality by
	// less, or after 4,096 sweeps. With 0, moving ends when a sweep no
	// longer repays its work, or under Sequential when it gains nothing.
	Threshold float64
	// Iterations is how often Leiden runs, or [UntilStable]. It starts from Initial
	// or else from Louvain's result, and then from its own. With 0 it stops after
	// the first iteration that gains less than 0.006, or after four.
	Iterations int
	// TimeLimit and Rounds bound the search of [Best]; with neither it runs for ten
	// seconds. The first partition is finished whatever the limit. Only a search
	// that ends by Rounds is repeatable.
	TimeLimit time.Duration
	Rounds    int
	// Initial, if not nil, has a label for every vertex and is the partition to
	// start from. A community above MaxSize starts as singletons. Where the start
	// proves poor, the default effort also searches from singletons and keeps the better.
	Initial partition.Partition
	// Fixed, if not nil, marks the vertices that stay in the community that Initial gives
	// them. Communities with fixed vertices never merge, and they count as connected through
	// them. It cannot be combined with MaxSize.
	Fixed []bool
	// MaxSize, if positive, is a hard limit on the vertices of a community.
	MaxSize int
	// Progress, if not nil, is called now and then on the goroutine that called Detect.
	Progress func(Progress)
}

// Progress says where a run stands.
type Progress struct {
	// Level and Sweep count from 1, and Vertices is the size of that level. All are
	// 0 in a report on a round.
	Level, Sweep, Vertices int
	// Round counts the finished rounds of [Best], or the runs of [Consensus]. Best first reports
	// round 0, once it has a partition.
	Round int
	// Quality is the highest that [Best] has found.
	Quality float64
}

// Validate reports an option that is out of range, or that the others cannot honour.
func (o Options) Validate() error {
	if err := o.validateRanges(); err != nil {
		return err
	}
	switch {
	case o.Schedule == Sequential && o.Method != Louvain:
		return errors.New("the sequential schedule is the published Louvain and cannot run Leiden: use one thread instead")
	case o.Schedule == Sequential && o.Effort == Best:
		return errors.New("the sequential schedule is the published Louvain and has no best effort: use one thread instead")
	case o.Effort != Best && (o.TimeLimit != 0 || o.Rounds != 0):
		return errors.New("a time limit or a number of rounds needs the best effort")
	case o.Effort == Best && o.Iterations != 0:
		return errors.New("the best effort takes a number of rounds, not of iterations")
	case o.Method != Leiden && o.Iterations != 0:
		return errors.New("iterations need the Leiden method")
	case o.Fixed != nil && len(o.Fixed) != len(o.Initial):
		return fmt.Errorf("%d vertices are marked fixed or free, and the initial partition has %d", len(o.Fixed), len(o.Initial))
	case o.Fixed != nil && o.MaxSize > 0:
		return errors.New("fixed vertices cannot be combined with a size limit")
	}
	return nil
}

func (o Options) validateRanges() error {
	switch {
	case o.Method < Louvain || o.Method > Leiden:
		return fmt.Errorf("unknown method %d", o.Method)
	case o.Effort < Default || o.Effort > Best:
		return fmt.Errorf("unknown effort %d", o.Effort)
	case o.Schedule < Chunks || o.Schedule > Sequential:
		return fmt.Errorf("unknown schedule %d", o.Schedule)
	case !(o.Threshold >= 0 && o.Threshold <= math.MaxFloat64):
		return fmt.Errorf("threshold %v must be finite and not negative", o.Threshold)
	case o.Iterations < UntilStable:
		return fmt.Errorf("iterations %d must be positive", o.Iterations)
	case o.Threads < 0:
		return fmt.Errorf("threads %d must be positive", o.Threads)
	case o.TimeLimit < 0:
		return fmt.Errorf("time limit %v must be positive", o.TimeLimit)
	case o.Rounds < 0:
		return fmt.Errorf("rounds %d must be positive", o.Rounds)
	case o.MaxSize < 0:
		return fmt.Errorf("size limit %d must be positive", o.MaxSize)
	}
	return nil
}

func (m Method) String() string   { return nameOf(int(m), "louvain", "leiden") }
func (e Effort) String() string   { return nameOf(int(e), "default", "fast", "best") }
func (s Schedule) String() string { return nameOf(int(s), "chunks", "colour", "sequential") }

func nameOf(value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("unknown(%d)", value)
	}
	return names[value]
}
