package main

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/partition"
)

func init() { register(detectCommand) }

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
			engineFlags(dendrogramMethodNames...),
			[]cli.Flag{
				fileFlag("initial", "start from the partition in `FILE`, and keep its labels"),
				&cli.IntFlag{Name: "consensus", Usage: "give what `N` runs agree on, and each vertex's stability", DefaultText: "off"},
				switchFlag("distributed", "share a .plv graph among the ranks of an MPI job, under mpirun or srun"),
			},
			controlFlags(),
			dendrogramFlags(),
			graphFlags(),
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
	seconds  detectSeconds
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
	if c.Bool("distributed") || sessionOf(c).job != nil {
		return runDistributed(c)
	}
	d := &detection{c: c}
	if d.detectPlan, err = planDetection(c); err != nil {
		return err
	}
	if d.files, err = createDetectOutputs(c, d.graphPath, c.String("initial"), c.String("fixed")); err != nil {
		return err
	}
	if err := timed(&d.seconds.Read, d.read); err != nil {
		return err
	}
	ctx, stopped := c.Context, error(nil)
	if d.anytime() {
		ctx = outliveInterruption(c)
	}
	if err := d.search(); err != nil {
		if stopped = c.Err(); stopped == nil || !d.anytime() || len(d.findings) == 0 {
			return err
		}
		warn(c, "stopped early: writing the best partition so far")
	}
	if err := timed(&d.seconds.Score, func() error { return d.score(ctx) }); err != nil {
		return err
	}
	if err := timed(&d.seconds.Write, func() error { return d.write(ctx) }); err != nil {
		return err
	}
	if err := d.report(d.summary(stopped != nil)); err != nil {
		return err
	}
	return stopped
}

// timed adds the seconds that step takes to total.
func timed(total *float64, step func() error) error {
	start := time.Now()
	defer func() { *total += time.Since(start).Seconds() }()
	return step()
}

func (d *detection) read() (err error) {
	if d.graph, _, err = loadGraph(d.c, d.graphPath); err != nil {
		return err
	}
	d.size = graphSize{d.graph.Vertices(), d.graph.Edges(), d.graph.Directed(), d.graph.Weighted()}
	if err := sessionOf(d.c).memory.admitSearch(d.graph); err != nil {
		return err
	}
	debug.FreeOSMemory() // the search takes its arrays from the system, and cannot reuse the reader's
	if err := d.qualities[0].Validate(d.graph); err != nil {
		return usagef("%w: add --bipartite", err)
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
			progress(c, "%s: level %d, %d vertices, sweep %d", stage, p.Level, p.Vertices, p.Sweep)
		case options.Effort == engine.Best && !c.IsSet("consensus"):
			progress(c, "%s: round %d, best Q %.6f (Ctrl-C keeps it)", stage, p.Round, p.Quality)
		default:
			progress(c, "%s: %d runs done", stage, p.Round)
		}
	}
}

// outliveInterruption lets the command finish its outputs after a first Ctrl-C,
// and returns the context to do that under. A second Ctrl-C still ends it.
func outliveInterruption(c *cli.Context) context.Context {
	sessionOf(c).finishing.Store(true)
	return context.WithoutCancel(c.Context)
}
