package detect

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine/distributed"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/sched"
)

// distributedFlags are the flags that --distributed honours. It refuses any other
// that asks for something, and so also those yet to be added.
var distributedFlags = []string{
	"distributed", "output", "to", "summary", "no-level-scores", "no-formula-guard",
	"threads", "seed", "resolution", "unweighted", "loops", "quiet", "cpuprofile", "trace",
}

// distributedChoices are what --distributed does in any case.
var distributedChoices = map[string]string{"method": "louvain", "format": "plv"}

const convertAdvice = `make one with "plouvain convert GRAPH graph.plv"`

func planDistributed(c *cli.Context) (p detectPlan, err error) {
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if word, fixed := distributedChoices[name]; fixed && c.String(name) == word {
			continue
		}
		if cli.AsksFor(c, name) && !slices.Contains(distributedFlags, name) {
			return p, cli.Usagef("--distributed cannot honour --%s: it runs Louvain for modularity, on an undirected .plv file", name)
		}
	}
	switch p, err = planDetection(c); {
	case err != nil:
	case p.auto:
		err = cli.Usagef("--distributed cannot estimate a resolution: give --resolution a number")
	case len(p.qualities) > 1:
		err = cli.Usagef("--distributed needs a single --resolution")
	case p.graphPath == outfile.Standard:
		err = cli.Usagef("--distributed needs a .plv file that all ranks can open, not standard input; %s", convertAdvice)
	case graphFormatOf(c).HoldsAttributes():
		err = cli.Usagef("--distributed cannot write the whole graph as %s: use tsv, csv, json, parquet or npy", graphFormatOf(c))
	}
	return p, err
}

// rankDetection is one rank's share of a run of detect. Only the leader has files.
type rankDetection struct {
	detection
	world   *collective.World
	part    *plv.Part
	result  *distributed.Result
	traffic collective.Traffic // of the search
}

func runDistributed(c *cli.Context) (err error) {
	world, err := cli.JoinRanks(c)
	if err != nil {
		return err
	}
	debug.SetPanicOnFault(true) // names are read from the mapped file, which may have shrunk
	d := &rankDetection{detection: detection{c: c}, world: world}
	if err := d.prepare(); err != nil {
		return err
	}
	if err := cli.Timed(&d.seconds.Read, d.read); err != nil {
		return err
	}
	defer d.part.Close()
	if err := cli.Timed(&d.seconds.Detect, d.search); err != nil {
		return err
	}
	if err := cli.Timed(&d.seconds.Write, d.write); err != nil {
		return err
	}
	return d.conclude()
}

// lead runs step on the leader, and gives all ranks its error.
func (d *rankDetection) lead(step func() error) (err error) {
	if d.world.Rank() == 0 {
		err = step()
	}
	return collective.Agree(d.world, err)
}

// prepare settles the threads, and checks the flags and the outputs.
func (d *rankDetection) prepare() (err error) {
	share := shareCores(d.world, ownPlacement(), sched.Workers(0))
	if err := d.c.Set("threads", strconv.Itoa(cmp.Or(d.c.Int("threads"), share))); err != nil {
		return err
	}
	if d.detectPlan, err = planDistributed(d.c); err != nil {
		return err
	}
	return d.lead(func() (err error) {
		d.files, err = createDetectOutputs(d.c, d.graphPath)
		return err
	})
}

func (d *rankDetection) read() error {
	file, err := openRegular(d.graphPath)
	if err == nil {
		defer func() { _ = file.Close() }() // it is only read
	} else if d.world.Rank() > 0 {
		err = fmt.Errorf("rank %d: %w; all ranks must see the file", d.world.Rank(), err)
	}
	if err := collective.Agree(d.world, err); err != nil {
		return err
	}
	err = sched.Run(d.c.Context, cli.Threads(d.c), func(team *sched.Team) (err error) {
		d.part, err = plv.ReadPart(team, d.world, file)
		return err
	})
	switch {
	case errors.Is(err, plv.ErrSignature):
		return fmt.Errorf("%s: %w; --distributed needs an uncompressed one; %s", d.graphPath, err, convertAdvice)
	case errors.Is(err, plv.ErrDirected):
		return fmt.Errorf("%s: %w; --distributed needs an undirected one; %s", d.graphPath, err, convertAdvice)
	case err != nil:
		return fmt.Errorf("%s: %w", d.graphPath, err)
	}
	d.applyGraphFlags()
	debug.FreeOSMemory()
	return nil
}

// openRegular refuses what ranks cannot share, such as a pipe, which may block as it opens.
func openRegular(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: --distributed needs a .plv file, not a folder or a pipe", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cli.CannotOpen(path, err)
	}
	return file, nil
}

// applyGraphFlags applies --loops and --unweighted to the part, and measures the whole graph.
func (d *rankDetection) applyGraphFlags() {
	part, loops := d.part, 0
	for _, weight := range part.Loops {
		if weight > 0 {
			loops++
		}
	}
	if loops = collective.Sum(d.world, loops); loops > 0 && d.c.String("loops") == "drop" {
		cli.Note(d.c, "%s dropped", cli.Counted(loops, "self-loop", "self-loops"))
		part.Loops, loops = nil, 0
	}
	if d.c.Bool("unweighted") {
		part.DropWeights()
	}
	d.size = graphSize{
		Vertices: part.Bounds.Vertices(), Edges: collective.Sum(d.world, len(part.Targets))/2 + loops, Weighted: part.Weights != nil,
	}
}

func (d *rankDetection) search() (err error) {
	f := &finding{quality: d.qualities[0]}
	before, start := d.world.Traffic(), time.Now()
	d.result, err = distributed.Detect(d.c.Context, d.world, &d.part.Part, distributed.Options{
		Resolution: f.quality.Resolution, Seed: cli.Seed(d.c), Threads: cli.Threads(d.c), Progress: engineProgress(d.c, d.method, d.options),
	})
	if err != nil {
		return err
	}
	after := d.world.Traffic()
	d.traffic = collective.Traffic{Rounds: after.Rounds - before.Rounds, Bytes: after.Bytes - before.Bytes}
	f.scores = scores{Communities: d.result.Count, Modularity: cli.Figure(d.result.Quality), QualityValue: cli.Figure(d.result.Quality)}
	f.StandardModularity = cli.Figure(d.result.StandardModularity)
	f.levels = []levelSummary{{d.size.Vertices, f.Communities, f.Modularity, 0, time.Since(start).Seconds()}}
	d.findings = []*finding{f}
	return nil
}

// distributedSummary is what a summary has under "distributed". Rounds and bytes are those of the search.
type distributedSummary struct {
	Ranks     int           `json:"ranks"`
	Rounds    int64         `json:"rounds"`
	BytesSent int64         `json:"bytes_sent"`
	PerRank   []rankSummary `json:"per_rank"`
}

type rankSummary struct {
	Vertices     int   `json:"vertices"`
	Arcs         int   `json:"arcs"`
	Threads      int   `json:"threads"`
	PeakRSSBytes int64 `json:"peak_rss_bytes"`
	BytesSent    int64 `json:"bytes_sent"`
}

func (d *rankDetection) conclude() error {
	own := rankSummary{d.part.Hi - d.part.Lo, len(d.part.Targets), cli.Threads(d.c), cli.PeakRSS(), d.traffic.Bytes}
	all := &distributedSummary{Ranks: d.world.Size(), Rounds: d.traffic.Rounds, PerRank: collective.Gather(d.world, own)}
	return d.lead(func() error {
		summary := d.summary()
		summary.Schedule, summary.Distributed, summary.PeakRSSBytes = "distributed", all, 0
		summary.Phases.add(d.result.Phases)
		for _, rank := range all.PerRank {
			all.BytesSent += rank.BytesSent
			summary.PeakRSSBytes = max(summary.PeakRSSBytes, rank.PeakRSSBytes)
		}
		if err := d.report(summary); err != nil {
			return err
		}
		cli.Say(d.c, "%s; %d rounds, %s sent; at most %s of memory on a rank",
			cli.Counted(all.Ranks, "rank", "ranks"), all.Rounds, cli.ByteSize(all.BytesSent), cli.ByteSize(summary.PeakRSSBytes))
		return nil
	})
}
