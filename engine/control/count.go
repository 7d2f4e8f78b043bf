package control

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

const (
	// mostWidenings bounds the steps that look for a resolution on the other side
	// of the count. Each squares the factor, so that together they span 2^127,
	// which CPM needs when weights are far from 1.
	mostWidenings = 7
	// closeEnough is the ratio of resolutions at which bisection ends. Nearer than
	// that, chance changes the count more than the resolution does.
	closeEnough = 1.02
	// mostLosers is how many candidates in a row may lose by quality. Each has a lower resolution
	// than the one before, so further ones would only fuse more of what the given one keeps apart.
	mostLosers = 2
)

// countSearch looks for a resolution that gives the wanted number of communities.
// Each run that gives at least that many is a candidate, to be merged down.
//
// The candidate nearest to the count wins, with one exception. When modularity is
// asked for fewer communities than it finds by itself, a low resolution tends to
// give one giant and some crumbs. So there every candidate is merged and judged at
// the given resolution, and the highest quality wins.
type countSearch struct {
	graph   *csr.Graph
	options Options

	byQuality bool    // the exception above
	best      *merger // nil until there is a candidate
	merit     float64 // of best: higher wins
	losers    int     // the candidates since best
	most      int     // communities in any run
}

func detectExactly(ctx context.Context, g *csr.Graph, options Options) (*Result, error) {
	if err := checkCount(ctx, g, options); err != nil {
		return nil, err
	}
	s := &countSearch{graph: g, options: options}
	if err := s.bisect(ctx); err != nil {
		return nil, err
	}
	if s.best == nil {
		return nil, fmt.Errorf("cannot make %d communities: at most %d were found at any resolution%s",
			options.Communities, s.most, limitsInForce(options))
	}
	var stopped error
	if options.Engine.Effort == engine.Best {
		if stopped = s.tryBestEffort(ctx); stopped != nil {
			ctx = context.WithoutCancel(ctx)
		}
	}
	if err := s.best.mergeDown(ctx, s.best.resolution()); err != nil {
		return nil, err
	}
	if s.best.count > options.Communities {
		return nil, fmt.Errorf("cannot make %d communities: no fewer than %d were found%s",
			options.Communities, s.best.count, limitsInForce(options))
	}
	return s.best.result(), stopped
}

// checkCount refuses before the search a count that no partition has.
func checkCount(ctx context.Context, g *csr.Graph, options Options) error {
	count, vertices := options.Communities, g.Vertices()
	if count > vertices {
		return fmt.Errorf("cannot make %d communities of %d vertices", count, vertices)
	}
	if limit := options.Engine.MaxSize; limit > 0 && count <= (vertices-1)/limit {
		return fmt.Errorf("%d communities of at most %d vertices cannot hold %d", count, limit, vertices)
	}
	if options.Engine.Fixed != nil {
		return nil // a fixed community may span components
	}
	whole, err := partition.Measure(ctx, g, make(partition.Partition, vertices), options.Engine.Threads)
	if err == nil && count < whole.Communities[0].Pieces {
		return fmt.Errorf("cannot make %d communities: the graph has %d components, and a community is connected; ask for at least %[2]d",
			count, whole.Communities[0].Pieces)
	}
	return err
}

// limitsInForce ends a message with the options that can put a count out of reach.
func limitsInForce(options Options) (text string) {
	if options.MinSize > 1 {
		text += fmt.Sprintf(", with a least size of %d", options.MinSize)
	}
	if options.Engine.MaxSize > 0 {
		text += fmt.Sprintf(", with a size limit of %d", options.Engine.MaxSize)
	}
	if options.Engine.Fixed != nil {
		text += ", with the fixed communities kept whole and apart, and a community for each component that has none"
	}
	return text
}

// bisect widens its steps from the given resolution until it has seen too few and
// too many communities, and then halves the ratio between those two resolutions.
func (s *countSearch) bisect(ctx context.Context) error {
	var tooLow, tooHigh float64 // 0 until one is known
	options, factor := withoutBest(s.options.Engine), 2.0
	for step, resolution := 0, options.Quality.Gamma(); resolution > 0 && resolution <= math.MaxFloat64; step++ {
		options.Quality.Resolution = resolution
		run, err := engine.Detect(ctx, s.graph, options)
		if err != nil {
			return err
		}
		if step == 0 {
			s.byQuality = options.Quality.Function != partition.CPM && run.Communities.Count() > s.options.Communities
		}
		surplus, err := s.consider(ctx, run, resolution)
		if err != nil || surplus == 0 || s.byQuality && s.losers == mostLosers {
			return err
		}
		if surplus > 0 {
			tooHigh, resolution = resolution, resolution/factor
		} else {
			tooLow, resolution = resolution, resolution*factor
		}
		switch bracketed := tooLow > 0 && tooHigh > 0; {
		case bracketed && tooHigh/tooLow < closeEnough, !bracketed && step == mostWidenings:
			return nil
		case bracketed:
			resolution = math.Sqrt(tooLow) * math.Sqrt(tooHigh)
		}
		resolution, factor = rounded(resolution), factor*factor
	}
	return nil
}

// rounded keeps four digits, so that the resolution found can be typed again.
func rounded(resolution float64) float64 {
	resolution, _ = strconv.ParseFloat(strconv.FormatFloat(resolution, 'g', 4, 64), 64) // infinite if out of range
	return resolution
}

// consider keeps run if it is the best candidate so far. It returns how many
// communities too many the run has once MinSize is honoured.
func (s *countSearch) consider(ctx context.Context, run *engine.Result, resolution float64) (surplus int, err error) {
	options := s.options
	options.Engine.Quality.Resolution = resolution
	m, err := newMerger(ctx, s.graph, run, options)
	if err != nil {
		return 0, err
	}
	s.most = max(s.most, m.count)
	if surplus = m.count - options.Communities; surplus < 0 {
		return surplus, nil
	}
	merit := -float64(surplus)
	if s.byQuality {
		if merit, err = s.mergedQuality(ctx, m); err != nil {
			return 0, err
		}
	}
	s.losers++
	if s.best == nil || merit >= s.merit {
		s.best, s.merit, s.losers = m, merit, 0
	}
	return surplus, nil
}

// mergedQuality merges m down at the given resolution and returns its quality
// there, or −∞ if it does not reach the count.
func (s *countSearch) mergedQuality(ctx context.Context, m *merger) (float64, error) {
	given := s.options.Engine.Quality
	if err := m.mergeDown(ctx, given.Gamma()); err != nil || m.count > s.options.Communities {
		return math.Inf(-1), err
	}
	return given.Score(ctx, s.graph, m.result().Communities, s.options.Engine.Threads)
}

// tryBestEffort spends the best effort once, at the resolution found, and takes
// its result unless that has too few communities or loses by quality.
func (s *countSearch) tryBestEffort(ctx context.Context) error {
	options := s.options.Engine
	options.Quality.Resolution = s.best.resolution()
	run, stopped := engine.Detect(ctx, s.graph, options)
	if run == nil {
		return stopped
	}
	if !s.byQuality {
		s.merit = math.Inf(-1)
	}
	if _, err := s.consider(context.WithoutCancel(ctx), run, options.Quality.Resolution); err != nil {
		return err
	}
	return stopped
}
