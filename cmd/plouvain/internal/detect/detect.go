// Package detect holds the commands detect and trace, which find communities and show a search step by step.
package detect

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Commands returns the commands of this package.
func Commands() []*cli.Command {
	return []*cli.Command{detectCommand(), traceCommand()}
}

func detectCommand() *cli.Command {
	return &cli.Command{
		Name:      "detect",
		Usage:     "find the communities of a graph",
		UsageText: "plouvain detect GRAPH [-o FILE] [FLAG...]\nplouvain detect GRAPH GRAPH... -o FOLDER [--jobs N] [FLAG...]",
		Description: `Writes a row for each vertex with its community, and a short summary on stderr.

Examples:
  plouvain detect examples/foods.csv
  plouvain detect graph.txt.gz -o communities.tsv --summary run.json --seed 1
  plouvain detect graph.txt --effort best --time-limit 1m -o for-gephi.gexf
  plouvain detect graph.txt --resolution auto -o communities.tsv
  plouvain detect graph.txt --resolution 0.5,1,2 -o scales.csv
  plouvain detect graph.txt --communities 12 --min-size 20 --fixed known.tsv
  plouvain detect today.txt --initial yesterday.tsv -o today.tsv
  plouvain detect contacts.csv --time when --window 1d --changes changes.tsv
  plouvain detect graph.txt --method walktrap --communities 8 --dendrogram tree.nwk
  plouvain detect graphs/*.txt -o results
  mpirun -n 8 plouvain detect graph.plv --distributed -o communities.tsv`,
		Flags: slices.Concat(
			detectOutputFlags(),
			cli.EngineFlags(dendrogramMethodNames...),
			[]cli.Flag{
				cli.InputFlag("initial", "start from the partition in `FILE`, and keep its labels"),
				&cli.IntFlag{Name: "consensus", Usage: "give what `N` runs agree on, and each vertex's stability", DefaultText: "off"},
				&cli.IntFlag{Name: "jobs", Usage: "of several graphs, search `N` small ones at a time", DefaultText: "one for each thread"},
				cli.ChoiceFlag("pin", "bind each worker to a processor, in this `ORDER` over the NUMA nodes (default: unbound)", "", "compact", "spread"),
				cli.SwitchFlag("distributed", "share a .plv graph among the ranks of an MPI job, under mpirun or srun"),
			},
			controlFlags(),
			dendrogramFlags(),
			cli.GraphFlags(),
			cli.NetworkFlags(),
		),
		Action: runDetect,
	}
}

var pinnings = map[string]sched.Pinning{"compact": sched.Compact, "spread": sched.Spread}

// detection is one run of the detect command.
type detection struct {
	c *cli.Context
	detectPlan
	files     detectOutputs
	tabulated bool // the figures go into the table of a batch

	graph    *csr.Graph
	network  *cli.Network // nil for a plain graph
	size     graphSize
	initial  *partition.File
	start    *control.Start   // empty without --initial and --fixed
	earlier  *control.Nesting // what --initial holds under --nested
	findings []*finding       // one for each resolution
	stopped  error            // the interruption, if one cut the search short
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
	estimate    *estimateSummary      // of --resolution auto
	duration    time.Duration
	interrupted bool // the communities are the best so far

	scores
	hierarchy partition.Hierarchy // nil unless an output needs it
	levels    []levelSummary
}

func runDetect(c *cli.Context) (err error) {
	if c.Bool("distributed") || cli.IsRank(c) {
		return runDistributed(c)
	}
	cli.WarnIfLaunchedMany(c)
	c.Context = sched.WithPinning(c.Context, pinnings[c.String("pin")], func(text string) { cli.Note(c, "%s", text) })
	if isBatch(c) {
		return runBatch(c)
	}
	d := &detection{c: c}
	if d.detectPlan, err = planDetection(c); err != nil {
		return err
	}
	if d.files, err = createDetectOutputs(c, d.graphPath); err != nil {
		return err
	}
	if err := d.run(); err != nil {
		return err
	}
	return cmp.Or(d.report(d.summary()), d.stopped)
}

// run reads, searches and fills every output but the summary. An interruption is
// no error if it leaves something to write.
func (d *detection) run() error {
	if err := cli.Timed(&d.seconds.Read, d.read); err != nil {
		return err
	}
	afterSearch := d.c
	if d.anytime() || len(d.qualities) > 1 {
		afterSearch = cli.OutliveInterruption(d.c)
	}
	if err := d.search(); err != nil {
		if d.c.Err() == nil || len(d.findings) == 0 {
			return err
		}
		d.stopped = d.c.Err()
		d.warnOfInterruption()
	}
	d.c = afterSearch
	if err := cli.Timed(&d.seconds.Score, d.score); err != nil {
		return err
	}
	for _, f := range d.findings {
		d.warnIfTooFine(f)
	}
	if err := cli.Timed(&d.seconds.Score, d.noteIfMerged); err != nil {
		return err
	}
	return cli.Timed(&d.seconds.Write, d.write)
}

func (d *detection) warnOfInterruption() {
	last := d.findings[len(d.findings)-1]
	switch {
	case len(d.qualities) == 1:
		cli.Warn(d.c, "stopped early: writing the best partition so far")
	case last.interrupted:
		cli.Warn(d.c, "stopped early: writing %d of %d resolutions, the last with its best partition so far", len(d.findings), len(d.qualities))
	default:
		cli.Warn(d.c, "stopped early: writing %d of %d resolutions", len(d.findings), len(d.qualities))
	}
}

// collectedEdges is the size from which the reader's garbage is worth a collection.
const collectedEdges = 100_000

func (d *detection) read() error {
	if err := d.load(); err != nil {
		return err
	}
	if err := cmp.Or(d.checkChanges(), cli.AdmitSearch(d.c, d.graph)); err != nil {
		return err
	}
	if d.size.Edges >= collectedEdges {
		debug.FreeOSMemory() // the search takes its arrays from the system, and cannot reuse the reader's
	}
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
		if d.classic {
			err = d.runDendrogramMethod(f)
		} else {
			err = d.runEngine(f)
		}
		f.interrupted = err != nil
		if err == nil || d.anytime() && f.communities != nil {
			d.findings = append(d.findings, f)
			d.seconds.Detect += f.duration.Seconds()
		}
		if err != nil {
			return err
		}
		if len(d.qualities) > 1 {
			cli.HeedWarnings(d.c)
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
			if !c.IsSet("nested") {
				cli.HeedWarnings(c)
			}
			cli.Progress(c, "%s: round %d, best Q %.6f (Ctrl-C keeps it)", stage, p.Round, p.Quality)
		default:
			cli.Progress(c, "%s: %d runs done", stage, p.Round)
		}
	}
}
