package score

import (
	"fmt"
	"os"
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/null"
	"github.com/plouvain/plouvain/partition"
)

// maxNullSamples is far past the point where more random graphs tell more.
const maxNullSamples = 1_000_000

// assessmentFlags are the flags that score and report share.
func assessmentFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		cli.SummaryFlag(),
		&cli.StringFlag{Name: "column", Usage: "take the communities from the partition's column `NAME`, such as level_1"},
		cli.SwitchFlag("cover", "the communities may leave vertices out (default: if they overlap, or leave out half)"),
		cli.AttributesFlag(),
		cli.InputFlag("truth", "compare with the known groups in `FILE`"),
		&cli.StringFlag{Name: "truth-column", Usage: "take the known groups from the column or vertex attribute `NAME`"},
		cli.SwitchFlag("groups", "each line of the partition lists one community's members (default: detected)"),
		cli.SwitchFlag("truth-groups", "each line of the truth lists one group's members (default: detected)"),
		&cli.IntFlag{Name: "null", Usage: "compare with `N` random graphs of the same degrees; 20 is plenty", DefaultText: "none"},
	}, cli.GraphFlags(), cli.NetworkFlags(), cli.EngineFlags())
}

// assessment is a partition or a cover, and everything that is measured on it.
type assessment struct {
	graphPath, partitionPath, truthPath string
	options                             engine.Options

	graph       *csr.Graph
	network     *cli.Network // nil for a plain graph
	isCover     bool
	communities partition.Partition // nil for a cover
	cover       partition.Cover     // of a partition too, once it is measured
	labels      []string            // nil unless read from a file
	levels      partition.Hierarchy // nil unless wanted and known
	truth       *partition.File
	attributes  []partition.Attribute // of --attributes

	score, modularity float64
	layerScores       []layerScore
	measures          partition.Measures
	strong            []bool
	valueCounts       []partition.ValueCount // of the attributes
	comparison        *partition.Comparison  // nil unless both sides are partitions
	coverComparison   partition.CoverComparison
	null              *null.Result
	stability         *stabilitySummary
}

// newAssessment checks the command line. Without a partitionPath, the caller
// will detect the communities.
func newAssessment(c *cli.Context, graphPath, partitionPath string) (_ *assessment, err error) {
	a := &assessment{graphPath: graphPath, partitionPath: partitionPath, truthPath: c.String("truth")}
	switch samples := c.Int("null"); {
	case c.IsSet("null") && (samples < null.MinSamples || samples > maxNullSamples):
		return nil, cli.Usagef("--null needs from %d to %d random graphs, such as 20, not %d", null.MinSamples, maxNullSamples, samples)
	case c.IsSet("column") && partitionPath == "":
		return nil, cli.Usagef("--column needs a partition file")
	case c.IsSet("cover") && partitionPath == "":
		return nil, cli.Usagef("--cover needs a file of communities")
	case c.IsSet("truth-column") && a.truthPath == "":
		return nil, cli.Usagef("--truth-column needs --truth")
	}
	for _, flag := range []string{"method", "effort", "schedule", "threshold", "max-size", "iterations", "time-limit", "rounds"} {
		if c.IsSet(flag) && partitionPath != "" && !c.IsSet("null") && !c.IsSet("stability") {
			return nil, cli.Usagef("--%s steers a detection, and with a partition file only --null and the --stability of score run one", flag)
		}
	}
	a.options, err = cli.EngineOptions(c)
	return a, err
}

// load reads the graph, and the partition, the attributes and the truth if there are any.
func (a *assessment) load(c *cli.Context, levels bool) (err error) {
	if a.graph, a.network, err = cli.LoadNetwork(c, a.graphPath); err != nil {
		return err
	}
	if err := a.admitNetwork(c); err != nil {
		return err
	}
	if err := a.options.Quality.Validate(a.graph); err != nil {
		return cli.Usagef("%v: add --bipartite", err)
	}
	if a.partitionPath != "" {
		file, err := a.read(c, a.partitionPath, partition.ReadOptions{Column: c.String("column"), Groups: c.Bool("groups"), Levels: levels})
		if err != nil {
			return err
		}
		if err := a.adopt(c, file); err != nil {
			return err
		}
	}
	if a.attributes, err = a.loadAttributes(c); err != nil {
		return err
	}
	if a.truthPath != "" {
		return a.loadTruth(c)
	}
	return nil
}

// adopt takes the file as a partition if it can. One that lacks only some vertices
// is more likely a damaged partition than a cover, so it takes --cover to accept it.
func (a *assessment) adopt(c *cli.Context, file *partition.File) error {
	leavesAlone := cli.MissingRule(c) == graphio.MissingDrop
	if !c.Bool("cover") && file.Conflicts == 0 && (file.Missing == 0 || leavesAlone || 2*file.Missing < a.graph.Vertices()) {
		a.communities, a.labels, a.levels = file.Communities, file.Labels, file.Levels
		switch {
		case file.Missing == 0 || file.Unknown > 0:
			return file.Mismatch()
		case leavesAlone:
			cli.Note(c, "%v; each such vertex counts as a community of its own", file.Mismatch())
			return nil
		}
		return fmt.Errorf("%w; leave such vertices alone with --missing drop, or add --cover to score the communities without them", file.Mismatch())
	}
	if err := file.CoverMismatch(); err != nil {
		return err
	}
	for _, flag := range []string{"null", "stability", "quality", "resolution"} {
		if c.IsSet(flag) {
			return cli.Usagef("--%s needs a partition, and %s is a cover: it puts vertices in several communities or in none", flag, cli.InputName(a.partitionPath))
		}
	}
	if !c.Bool("cover") {
		cli.Note(c, "%s puts vertices in several communities or in none, so it is taken as a cover, which has no modularity", cli.InputName(a.partitionPath))
	}
	a.isCover = true
	a.cover, a.labels = file.Cover()
	return nil
}

func (a *assessment) loadTruth(c *cli.Context) (err error) {
	if a.truth, err = a.read(c, a.truthPath, partition.ReadOptions{Column: c.String("truth-column"), Groups: c.Bool("truth-groups")}); err != nil {
		return err
	}
	if err := a.truth.Comparable(); err != nil {
		return err
	}
	if a.isCover || a.truth.Conflicts > 0 {
		if mismatch := a.truth.CoverMismatch(); mismatch != nil {
			cli.Warn(c, "%v; the comparison leaves that out", mismatch)
		}
	} else if mismatch := a.truth.Mismatch(); mismatch != nil {
		cli.Warn(c, "%v; the comparison covers the %d vertices in both", mismatch, a.graph.Vertices()-a.truth.Missing)
	}
	return nil
}

func (a *assessment) read(c *cli.Context, path string, options partition.ReadOptions) (*partition.File, error) {
	options.Encoding, options.Missing, options.Times = c.String("encoding"), cli.MissingRule(c), a.network.Times()
	file, err := cli.ReadInput(c, path, func(input *os.File, name string) (*partition.File, error) {
		return partition.Read(c.Context, input, name, a.graph, options)
	})
	if err != nil {
		return nil, err
	}
	if file.Conflicts > 0 && path == a.graphPath && options.Column == "" {
		return nil, fmt.Errorf("%s is the graph itself, whose edges are no communities: %w", path, file.Mismatch())
	}
	cli.NoteOfInput(c, path, file.Notes)
	return file, nil
}

// measure works out every figure that the flags ask for.
func (a *assessment) measure(c *cli.Context) (err error) {
	cli.Progress(c, "scoring")
	defer cli.EndProgress(c)
	if a.isCover {
		a.measures, err = partition.MeasureCover(c.Context, a.graph, a.cover, a.options.Threads)
	} else {
		a.cover, err = a.communities.Members(), a.measurePartition(c)
	}
	if err != nil {
		return err
	}
	if err := a.measureStability(c); err != nil {
		return err
	}
	if err := a.countValues(c); err != nil {
		return err
	}
	if a.strong, err = partition.Strong(c.Context, a.graph, a.cover, a.options.Threads); err != nil || a.truth == nil {
		return err
	}
	known, _ := a.truth.Cover()
	a.coverComparison, err = partition.CompareCovers(c.Context, a.cover, known, a.graph.Vertices(), a.options.Threads)
	return err
}

func (a *assessment) measurePartition(c *cli.Context) (err error) {
	quality, workers := a.options.Quality, a.options.Threads
	if a.score, err = a.network.Quality(c.Context, a.graph, quality, a.communities, workers); err != nil {
		return err
	}
	a.modularity = a.score
	if quality.Function != partition.Modularity {
		quality.Function = partition.Modularity
		if a.modularity, err = a.network.Quality(c.Context, a.graph, quality, a.communities, workers); err != nil {
			return err
		}
	}
	if err := a.scoreLayers(); err != nil {
		return err
	}
	if a.measures, err = partition.Measure(c.Context, a.graph, a.communities, workers); err != nil {
		return err
	}
	if a.truth != nil && a.truth.Conflicts == 0 {
		found, known := a.labelledVertices()
		a.comparison = new(partition.Comparison)
		if *a.comparison, err = partition.Compare(c.Context, found, known, workers); err != nil {
			return err
		}
	}
	if c.IsSet("null") {
		cli.Progress(c, "detecting on %d random graphs", c.Int("null"))
		result, err := null.Test(c.Context, a.graph, a.communities, c.Int("null"), a.options)
		a.null = &result
		return err
	}
	return nil
}

// labelledVertices returns both partitions without the vertices that the truth lacks.
func (a *assessment) labelledVertices() (found, known partition.Partition) {
	for v, group := range a.truth.Communities {
		if a.truth.Labels[group] != "" {
			found, known = append(found, a.communities[v]), append(known, group)
		}
	}
	return found, known
}
