package scale

// A scan searches the whole graph at a few anchors. Between two anchors it searches only where the envelope has a corner:
// a better partition, if there is one, gains most there. Those searches reuse what the two anchors agree on.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

const (
	// defaultLow is the start of the default range. Below it a connected graph is nearly always best as a whole.
	defaultLow = 0.1
	// anchorRatio bounds the ratio between the resolutions of neighbouring anchors.
	anchorRatio = 3
	// A corner is not searched within the ratio spacing of an earlier search. A large graph has
	// a new corner at any distance, as some vertex always changes sides.
	spacing, tinySpacing = 1.15, 1.01
	// tinyEdges is the size up to which corners are searched on the whole graph, at tinySpacing.
	tinyEdges = 2_000
)

// ScanOptions configures [Scan].
type ScanOptions struct {
	// Engine configures each search. Its quality must be modularity, whose resolution is ignored.
	// It cannot have the best effort, a size limit or a start.
	Engine engine.Options
	// Low and High bound the resolutions. If both are 0, they are 0.1 and the square root of twice the edges.
	Low, High float64
	// Progress, if not nil, is called before each search with its resolution.
	Progress func(resolution float64)
}

// Validate reports an option that is out of range, or that a scan cannot honour.
func (o ScanOptions) Validate() error {
	switch {
	case (o.Low != 0 || o.High != 0) && !(0 < o.Low && o.Low < o.High && o.High <= math.MaxFloat64):
		return fmt.Errorf("the range %v to %v must be finite, above 0 and rising", o.Low, o.High)
	case o.Engine.Quality.Function != partition.Modularity:
		return errors.New("a scan needs modularity as the quality")
	case o.Engine.Effort == engine.Best:
		return errBestEffort
	case o.Engine.Initial != nil || o.Engine.MaxSize > 0:
		return errors.New("a scan cannot have an initial partition or a size limit")
	}
	return o.Engine.Validate()
}

// Scale is a partition with the resolutions at which no other that was found has a higher modularity.
type Scale struct {
	From, To    float64
	Communities partition.Partition
	// Modularity is at resolution 1, or NaN without edges.
	Modularity float64
	// Estimate is the resolution that the communities point to, as in [Auto], or NaN if they are no denser than chance.
	Estimate float64
}

// Scales is the outcome of [Scan].
type Scales struct {
	// All covers the range without gaps, in rising order of resolution.
	All []Scale
	// Suggested is an index into All. Of the scales whose Estimate lies in their own range, it has the highest product
	// of Modularity and logarithmic width. If there is none, it is the scale that comes nearest.
	Suggested int
	// Structured is as in [Estimate], for any of the scales.
	Structured bool
	// Searches counts all searches, and FullSearches those of the whole graph.
	Searches, FullSearches int
}

// Scan returns the partitions that are best somewhere in a range of resolutions: the upper envelope of CHAMP (Weir,
// Emmons, Gibson, Taylor and Mucha 2017). The search is a heuristic, so "best" means among the partitions found.
//
// It searches the whole graph once for each factor of 3 in the range, and contracted graphs in between, to within 15% of the
// resolution. A graph of up to 2,000 edges is always searched whole, to within 1%. Communities are connected
// wherever the engine's are, and the result is as repeatable. Each scale takes 4 bytes a vertex.
func Scan(ctx context.Context, g *csr.Graph, options ScanOptions) (*Scales, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	m, err := newModel(ctx, g, options.Engine)
	if err != nil {
		return nil, err
	}
	s := &scan{model: m, options: options, envelope: envelope{low: options.Low, high: options.High}}
	if options.Low == 0 {
		s.low, s.high = defaultLow, max(rounded(math.Sqrt(2*float64(g.Edges()))), 1)
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.result(ctx)
}

// scan is the state of one call of Scan.
type scan struct {
	*model
	envelope
	options      ScanOptions
	searched     []float64 // the resolutions
	fullSearches int
}

func (s *scan) run(ctx context.Context) error {
	span := math.Log(s.high) - math.Log(s.low)
	steps := int(math.Ceil(span / math.Log(anchorRatio)))
	var coarser partition.Partition
	for step, from := 0, s.low; step <= steps; step++ {
		to := min(math.Exp(math.Log(s.low)+span*float64(step)/float64(max(steps, 1))), s.high)
		finer, err := s.search(ctx, blocks{graph: s.graph}, to, nil)
		if err != nil {
			return err
		}
		if step > 0 {
			if err := s.bisect(ctx, from, to, coarser, finer); err != nil {
				return err
			}
		}
		from, coarser = to, finer
	}
	return nil
}

// bisect searches midway between two anchors, so that no plateau is wide for want of a search, and then each corner between them.
func (s *scan) bisect(ctx context.Context, from, to float64, coarser, finer partition.Partition) (err error) {
	agreed := blocks{graph: s.graph}
	if !s.isTiny() {
		if agreed, err = commonBlocks(ctx, s.graph, coarser, finer, s.threads); err != nil {
			return err
		}
	}
	if _, err := s.search(ctx, agreed, math.Sqrt(from)*math.Sqrt(to), nil); err != nil {
		return err
	}
	for i := s.openCorner(from, to); i > 0; i = s.openCorner(from, to) {
		corner, starts := s.start(i), []partition.Partition{nil}
		if s.isTiny() {
			starts = append(starts, s.lines[i-1].communities, s.lines[i].communities)
		}
		for _, start := range starts {
			if _, err := s.search(ctx, agreed, corner, start); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *scan) isTiny() bool { return s.graph.Edges() <= tinyEdges }

// openCorner returns a line that starts below to, and away from every search so far; or else 0.
func (s *scan) openCorner(from, to float64) int {
	ratio := spacing
	if s.isTiny() {
		ratio, from = tinySpacing, s.low // a new line can move an earlier corner too
	}
	for i := 1; i < len(s.lines); i++ {
		corner := s.start(i)
		isSearched := slices.ContainsFunc(s.searched, func(resolution float64) bool { return isNear(resolution, corner, ratio) })
		if from < corner && corner < to && !isSearched {
			return i
		}
	}
	return 0
}

// search partitions some blocks, from start unless that is nil, and offers the result to the envelope.
func (s *scan) search(ctx context.Context, b blocks, resolution float64, start partition.Partition) (partition.Partition, error) {
	if s.options.Progress != nil {
		s.options.Progress(resolution)
	}
	options := s.options.Engine
	options.Quality.Resolution, options.Initial, options.Seed = resolution, start, random.Derive(options.Seed, uint64(len(s.searched)))
	s.searched = append(s.searched, resolution)
	if b.graph == s.graph {
		s.fullSearches++
	}
	run, err := engine.Detect(ctx, b.graph, options)
	if err != nil {
		return nil, err
	}
	var f fit // contraction keeps it
	if f.inside, f.expected, err = options.Quality.Terms(ctx, b.graph, run.Communities, s.threads); err != nil {
		return nil, err
	}
	if s.admits(f) {
		s.add(line{f, b.expand(run.Communities)})
	}
	return run.Communities, nil
}

// blocks is a graph whose vertices stand for connected sets of the scanned graph's.
type blocks struct {
	graph *csr.Graph
	of    partition.Partition // each vertex's block; nil if the graph is the scanned one
}

// commonBlocks contracts the edges that lie inside a community in both partitions.
func commonBlocks(ctx context.Context, g *csr.Graph, a, b partition.Partition, threads int) (blocks, error) {
	const grain = 1 << 10
	forest := unionfind.New(g.Vertices())
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		team.Ranges(g.Vertices(), grain, func(_, lo, hi int) {
			for v := uint32(lo); v < uint32(hi); v++ {
				neighbours, _ := g.Row(int(v))
				for _, u := range neighbours {
					if (u < v || g.Directed()) && b[u] == b[v] && a[u] == a[v] {
						forest.Link(u, v)
					}
				}
			}
		})
		return nil
	})
	if err != nil {
		return blocks{}, err
	}
	of, count := make(partition.Partition, len(forest)), uint32(0)
	for v, parent := range forest { // a parent comes before its child
		if int(parent) == v {
			of[v], count = count, count+1
		} else {
			of[v] = of[parent]
		}
	}
	contracted, err := g.Contract(ctx, of, threads)
	return blocks{contracted, of}, err
}

// expand turns a partition of the blocks into a canonical one of the vertices.
func (b blocks) expand(p partition.Partition) partition.Partition {
	if b.of == nil {
		return p
	}
	labels := make([]uint32, len(b.of))
	for v, block := range b.of {
		labels[v] = p[block]
	}
	return partition.FromLabels(labels)
}

func (s *scan) result(ctx context.Context) (r *Scales, err error) {
	r = &Scales{Searches: len(s.searched), FullSearches: s.fullSearches}
	for i, l := range s.lines {
		scale := Scale{From: s.start(i), To: s.start(i + 1), Communities: l.communities, Modularity: l.modularity(1), Estimate: math.NaN()}
		if l.isAssortative() {
			scale.Estimate = s.resolution(l.fit)
		}
		r.All = append(r.All, scale)
		r.Structured = r.Structured || s.evidence(l.communities, l.fit) > 0
	}
	r.Suggested = suggest(r.All)
	if !r.Structured {
		suggested, options := r.All[r.Suggested], s.options.Engine
		options.Quality.Resolution = math.Sqrt(suggested.From) * math.Sqrt(suggested.To)
		if r.Structured, err = s.isStructure(ctx, suggested.Communities, s.lines[r.Suggested].fit, options); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// suggest returns the index of the suggested scale. Width alone would favour one giant community beside a few crumbs.
func suggest(all []Scale) (suggested int) {
	leastMiss, highestMerit := math.Inf(1), 0.0
	for i, s := range all {
		miss := max(s.From/s.Estimate, s.Estimate/s.To, 1)                   // NaN without an estimate
		if i+1 < len(all) && s.Estimate > s.To && all[i+1].Estimate < s.To { // the two point to each other
			miss = 1
		}
		merit := s.Modularity * (math.Log(s.To) - math.Log(s.From))
		if miss < leastMiss || miss == leastMiss && merit > highestMerit {
			suggested, leastMiss, highestMerit = i, miss, merit
		}
	}
	return suggested
}
