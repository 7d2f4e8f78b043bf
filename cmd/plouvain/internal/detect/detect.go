// Package detect holds the commands detect and trace, which find communities and show a search step by step.
package detect

import (
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/partition"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{detectCommand(), traceCommand()}
}

func detectCommand() *cli.Command {
	return &cli.Command{
		Name:      "detect",
		Usage:     "find the communities of a graph",
		UsageText: "plouvain detect GRAPH [-o FILE] [FLAG...]",
		Description: `Writes a row for each vertex with its community, and a short summary on stderr.

Examples:
  plouvain detect examples/foods.csv
  plouvain detect graph.txt.gz -o communities.tsv --summary run.json --seed 1
  plouvain detect graph.txt --effort best --time-limit 1m -o for-gephi.gexf
  plouvain detect graph.txt --resolution 0.5,1,2 -o scales.csv
  plouvain detect graph.txt --communities 12 --min-size 20 --fixed known.tsv
  plouvain detect today.txt --initial yesterday.tsv -o today.tsv
  plouvain detect graph.txt --method walktrap --communities 8 --dendrogram tree.nwk
  mpirun -n 8 plouvain detect graph.plv --distributed -o communities.tsv`,
		Flags: slices.Concat(
			detectOutputFlags(),
			cli.EngineFlags(dendrogramMethodNames...),
			[]cli.Flag{
				cli.FileFlag("initial", "start from the partition in `FILE`, and keep its labels"),
				&cli.IntFlag{Name: "consensus", Usage: "give what `N` runs agree on, and each vertex's stability", DefaultText: "off"},
				cli.SwitchFlag("distributed", "share a .plv graph among the ranks of an MPI job, under mpirun or srun"),
			},
			controlFlags(),
			dendrogramFlags(),
			cli.GraphFlags(),
		),
		Action: runDetect,
	}
}

// detection is one run of the detect command.
type detection struct {
	c *cli.Context
	detectPlan
	files detectOutputs

	graph    *csr.Graph
	size     graphSize
	start    *control.Start   // empty without --initial and --fixed
	earlier  *control.Nesting // what --initial holds under --nested
	findings []*finding       // one for each resolution
	seconds  cli.Seconds
}

// finding is the result at one resolution.
type finding struct {
	quality     partition.Quality
	communities partition.Partition
	labels      []string              // nil if the communities go by their numbers
	result      *control.Result       // nil for a consensus, a nesting or a dendrogram
	nesting     *control.Nesting      // of --nested
	stability   []float64             // of a consensus
	dendrogram  *partition.Dendrogram // of a method that builds one
	duration    time.Duration

	scores
	hierarchy partition.Hierarchy // nil unless an output needs it
	levels    []levelSummary
}

func runDetect(c *cli.Context) (err error) {
	if c.Bool("distributed") || cli.IsRank(c) {
		return runDistributed(c)
	}
	d := &detection{c: c}
	if d.detectPlan, err = planDetection(c); err != nil {
		return err
	}
	if d.files, err = createDetectOutputs(c, d.graphPath, c.String("initial"), c.String("fixed")); err != nil {
		return err
	}
	if err := cli.Timed(&d.seconds.Read, d.read); err != nil {
		return err
	}
	ctx, stopped := c.Context, error(nil)
	if d.anytime() {
		ctx = cli.OutliveInterruption(c)
	}
	if err := d.search(); err != nil {
		if stopped = c.Err(); stopped == nil || !d.anytime() || len(d.findings) == 0 {
			return err
		}
		cli.Warn(c, "stopped early: writing the best partition so far")
	}
	if err := cli.Timed(&d.seconds.Score, func() error { return d.score(ctx) }); err != nil {
		return err
	}
	if err := cli.Timed(&d.seconds.Write, func() error { return d.write(ctx) }); err != nil {
		return err
	}
	if err := d.report(d.summary(stopped != nil)); err != nil {
		return err
	}
	return stopped
}

func (d *detection) read() (err error) {
	if d.graph, _, err = cli.LoadGraph(d.c, d.graphPath); err != nil {
		return err
	}
	d.size = graphSize{d.graph.Vertices(), d.graph.Edges(), d.graph.Directed(), d.graph.Weighted()}
	if err := cli.AdmitSearch(d.c, d.graph); err != nil {
		return err
	}
	debug.FreeOSMemory() // the search takes its arrays from the system, and cannot reuse the reader's
	if err := d.qualities[0].Validate(d.graph); err != nil {
		return cli.Usagef("%w: add --bipartite", err)
	}
	return d.readStart()
}

// search fills d.findings, which after an interruption may hold some all the same.
func (d *detection) search() error {
	for _, quality := range d.qualities {
		f := &finding{quality: quality}
		var err error
		if d.classic != nil {
			err = d.runDendrogramMethod(f)
		} else {
			err = d.runEngine(f)
		}
		if f.communities != nil || err == nil {
			d.findings = append(d.findings, f)
			d.seconds.Detect += f.duration.Seconds()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// stage names the work on f in the progress line.
func (d *detection) stage(f *finding) string {
	if len(d.qualities) > 1 {
		return fmt.Sprintf("%s at resolution %v", d.method, f.quality.Resolution)
	}
	return d.method
}

// engineProgress returns an engine.Options.Progress that shows on the terminal.
func engineProgress(c *cli.Context, stage string, options engine.Options) func(engine.Progress) {
	return func(p engine.Progress) {
		switch {
		case p.Level > 0:
			cli.Progress(c, "%s: level %d, %d vertices, sweep %d", stage, p.Level, p.Vertices, p.Sweep)
		case options.Effort == engine.Best && !c.IsSet("consensus"):
			cli.Progress(c, "%s: round %d, best Q %.6f (Ctrl-C keeps it)", stage, p.Round, p.Quality)
		default:
			cli.Progress(c, "%s: %d runs done", stage, p.Round)
		}
	}
}
