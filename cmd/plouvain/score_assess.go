package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/null"
	"github.com/plouvain/plouvain/partition"
)

// maxNullSamples is far past the point where more random graphs tell more.
const maxNullSamples = 1_000_000

// assessmentFlags are the flags that score and report share.
func assessmentFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		summaryFlag(),
		&cli.StringFlag{Name: "column", Usage: "take the communities from the partition's column `NAME`, such as level_1"},
		fileFlag("truth", "compare with the known groups in `FILE`"),
		&cli.StringFlag{Name: "truth-column", Usage: "take the known groups from the column or vertex attribute `NAME`"},
		switchFlag("groups", "each line of the partition lists one community's members (default: detected)"),
		switchFlag("truth-groups", "each line of the truth lists one group's members (default: detected)"),
		&cli.IntFlag{Name: "null", Usage: "compare with `N` random graphs of the same degrees; 20 is plenty", DefaultText: "none"},
	}, graphFlags(), engineFlags())
}

// assessment is a partition and everything that is measured on it.
type assessment struct {
	graphPath, partitionPath, truthPath string
	options                             engine.Options

	graph       *csr.Graph
	communities partition.Partition
	labels      []string            // nil unless read from a file
	levels      partition.Hierarchy // nil unless wanted and known
	truth       *partition.File

	score, modularity float64
	measures          partition.Measures
	comparison        partition.Comparison
	null              *null.Result
}

// newAssessment checks the command line. Without a partitionPath, the caller
// will detect the communities.
func newAssessment(c *cli.Context, graphPath, partitionPath string) (_ *assessment, err error) {
	a := &assessment{graphPath: graphPath, partitionPath: partitionPath, truthPath: c.String("truth")}
	switch samples := c.Int("null"); {
	case c.IsSet("null") && (samples < null.MinSamples || samples > maxNullSamples):
		return nil, usagef("--null needs from %d to %d random graphs, such as 20, not %d", null.MinSamples, maxNullSamples, samples)
	case c.IsSet("column") && partitionPath == "":
		return nil, usagef("--column needs a partition file")
	case c.IsSet("truth-column") && a.truthPath == "":
		return nil, usagef("--truth-column needs --truth")
	}
	for _, flag := range []string{"method", "effort", "schedule", "threshold", "max-size", "iterations", "time-limit", "rounds"} {
		if c.IsSet(flag) && partitionPath != "" && !c.IsSet("null") {
			return nil, usagef("--%s steers a detection, and with a partition file only --null runs one", flag)
		}
	}
	if a.options, err = engineOptions(c); err != nil {
		return nil, err
	}
	return a, checkInputs(a.inputs()...)
}

func (a *assessment) inputs() []string { return []string{a.graphPath, a.partitionPath, a.truthPath} }

// load reads the graph, and the partition and the truth if there are any.
func (a *assessment) load(c *cli.Context, levels bool) (err error) {
	if a.graph, _, err = loadGraph(c, a.graphPath); err != nil {
		return err
	}
	if err := a.options.Quality.Validate(a.graph); err != nil {
		return usagef("%v: add --bipartite", err)
	}
	if a.partitionPath != "" {
		file, err := a.read(c, a.partitionPath, partition.ReadOptions{Column: c.String("column"), Groups: c.Bool("groups"), Levels: levels})
		if err != nil {
			return err
		}
		if err := file.Mismatch(); err != nil {
			return err
		}
		a.communities, a.labels, a.levels = file.Communities, file.Labels, file.Levels
	}
	if a.truthPath != "" {
		return a.loadTruth(c)
	}
	return nil
}

func (a *assessment) loadTruth(c *cli.Context) (err error) {
	if a.truth, err = a.read(c, a.truthPath, partition.ReadOptions{Column: c.String("truth-column"), Groups: c.Bool("truth-groups")}); err != nil {
		return err
	}
	if err := a.truth.Comparable(); err != nil {
		return err
	}
	if mismatch := a.truth.Mismatch(); mismatch != nil {
		warn(c, "%v; the comparison covers the %d vertices in both", mismatch, a.graph.Vertices()-a.truth.Missing)
	}
	return nil
}

func (a *assessment) read(c *cli.Context, path string, options partition.ReadOptions) (*partition.File, error) {
	input, done, err := openInput(path)
	if err != nil {
		return nil, err
	}
	defer done()
	beginReading(c, path)
	options.Encoding = c.String("encoding")
	file, err := partition.Read(c.Context, input, inputName(path), a.graph, options)
	if err != nil {
		return nil, err
	}
	for _, text := range file.Notes {
		note(c, "%s: %s", inputName(path), text)
	}
	return file, nil
}

// measure works out every figure that the flags ask for.
func (a *assessment) measure(c *cli.Context) (err error) {
	progress(c, "scoring")
	defer endProgress(c)
	quality, workers := a.options.Quality, a.options.Threads
	if a.score, err = quality.Score(c.Context, a.graph, a.communities, workers); err != nil {
		return err
	}
	if a.modularity = a.score; quality.Function != partition.Modularity {
		quality.Function = partition.Modularity
		if a.modularity, err = quality.Score(c.Context, a.graph, a.communities, workers); err != nil {
			return err
		}
	}
	if a.measures, err = partition.Measure(c.Context, a.graph, a.communities, workers); err != nil {
		return err
	}
	if a.truth != nil {
		found, known := a.labelledVertices()
		if a.comparison, err = partition.Compare(c.Context, found, known, workers); err != nil {
			return err
		}
	}
	if c.IsSet("null") {
		progress(c, "detecting on %d random graphs", c.Int("null"))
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
