package trial

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"

	"gonum.org/v1/gonum/graph/community"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/cnm"
	"github.com/plouvain/plouvain/engine/girvannewman"
	"github.com/plouvain/plouvain/engine/gonumgraph"
	"github.com/plouvain/plouvain/engine/linkage"
	"github.com/plouvain/plouvain/engine/spectral"
	"github.com/plouvain/plouvain/engine/walktrap"
	"github.com/plouvain/plouvain/engine/wuhuberman"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/partition"
)

// detect is the timed run of a mode that is linked into this program.
func (j *job) detect(ctx context.Context) (timing record.Timing, err error) {
	mode, err := ParseMode(j.Mode, Peers{})
	if err != nil {
		return timing, err
	}
	// The collector may not use cores that the run was not given.
	runtime.GOMAXPROCS(min(j.Threads, runtime.GOMAXPROCS(0)))
	var p partition.Partition
	run := func(ctx context.Context) error { return j.wholeProcess(ctx, mode, &timing.Phases) }
	if mode.problem != wholeProcess {
		g, err := loadGraph(ctx, j.Graph.PLV, j.Threads)
		if err != nil {
			return timing, err
		}
		solve := j.solver(mode, g, &timing.Phases)
		run = func(ctx context.Context) (err error) { p, err = solve(ctx); return err }
	}

	if j.Metered {
		err = j.meter(ctx, run, &timing)
	} else {
		err = j.time(ctx, run, &timing)
	}
	if err != nil || j.Named {
		return timing, err
	}
	return timing, j.saveLabels(p)
}

// wholeProcess does what "plouvain detect" does with an edge list.
func (j *job) wholeProcess(ctx context.Context, mode Mode, phases *record.Phases) error {
	g, _, err := graphio.ReadFile(ctx, j.Graph.EdgeList, graphio.Options{Directed: j.Graph.Directed, Threads: j.Threads})
	if err != nil {
		return err
	}
	debug.FreeOSMemory()
	p, err := j.solver(mode, g, phases)(ctx)
	if err != nil {
		return err
	}
	if _, err := (partition.Quality{Resolution: j.Resolution}).Score(ctx, g, p, j.Threads); err != nil {
		return err
	}
	return record.WriteFile(j.Labels, func(w io.Writer) error {
		_, err := partition.Write(ctx, w, g, []partition.Column{{Name: "community", Communities: p}}, partition.WriteOptions{Threads: j.Threads})
		return err
	})
}

func (j *job) saveLabels(p partition.Partition) error {
	file, err := os.Create(j.Labels)
	if err != nil {
		return err
	}
	return errors.Join(writeLabels(file, len(p), func(v int) int { return int(p[v]) }), file.Close())
}

type solver func(context.Context) (partition.Partition, error)

// solver does what is not to be timed, and returns what is.
func (j *job) solver(mode Mode, g *csr.Graph, phases *record.Phases) solver {
	switch mode.method {
	case "":
		mode.options.Threads, mode.options.Seed, mode.options.Quality.Resolution = j.Threads, j.Seed, j.Resolution
		if mode.options.Quality.Function == partition.CPM {
			mode.options.Quality.Resolution *= density(g)
		}
		return func(ctx context.Context) (partition.Partition, error) {
			return runEngine(ablation.With(ctx, mode.ablation), mode.options, g, phases)
		}
	case gonumPeer:
		return j.gonumSolver(g)
	}
	return func(ctx context.Context) (partition.Partition, error) {
		dendrogram, err := j.cluster(ctx, mode, g)
		if err != nil {
			return nil, err
		}
		return dendrogram.BestCut(ctx, g, j.Resolution)
	}
}

// density is the mean weight between two vertices. Near it, CPM finds communities of
// about the size that modularity does.
func density(g *csr.Graph) float64 {
	var total float64
	for v := range g.Vertices() {
		total += g.Degree(v)
	}
	return total / max(float64(g.Vertices())*float64(g.Vertices()-1), 1)
}

func runEngine(ctx context.Context, options engine.Options, g *csr.Graph, phases *record.Phases) (partition.Partition, error) {
	result, err := engine.Detect(ctx, g, options)
	if err != nil {
		return nil, err
	}
	spent := result.Phases
	*phases = record.Phases{
		Prepare: record.Seconds(spent.Prepare), Move: record.Seconds(spent.Move), Refine: record.Seconds(spent.Refine),
		Contract: record.Seconds(spent.Contract), Descend: record.Seconds(spent.Descend), Finish: record.Seconds(spent.Finish),
	}
	return result.Communities, nil
}

func (j *job) cluster(ctx context.Context, mode Mode, g *csr.Graph) (*partition.Dendrogram, error) {
	switch mode.method {
	case "walktrap":
		return walktrap.Cluster(ctx, g, walktrap.Options{Threads: j.Threads})
	case "cnm":
		return cnm.Cluster(ctx, g, cnm.Options{Balanced: mode.variant == "balanced", Resolution: j.Resolution, Threads: j.Threads})
	case "linkage":
		return linkage.Cluster(ctx, g, linkage.Options{Rule: linkageRules[mode.variant], Threads: j.Threads})
	case "wu-huberman":
		return wuhuberman.Cluster(ctx, g, wuhuberman.Options{Resolution: j.Resolution, Threads: j.Threads})
	case "spectral":
		return spectral.Cluster(ctx, g, spectral.Options{Resolution: j.Resolution, Threads: j.Threads})
	}
	return girvannewman.Cluster(ctx, g, girvannewman.Options{Threads: j.Threads})
}

func (j *job) gonumSolver(g *csr.Graph) solver {
	view := gonumgraph.To(g)
	return func(context.Context) (partition.Partition, error) {
		p := make(partition.Partition, g.Vertices())
		for label, members := range community.Modularize(view, j.Resolution, rand.NewPCG(j.Seed, 0)).Communities() {
			for _, node := range members {
				p[node.ID()] = uint32(label)
			}
		}
		return p, nil
	}
}
