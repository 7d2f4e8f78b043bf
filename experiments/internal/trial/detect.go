package trial

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"runtime"
	"time"

	"gonum.org/v1/gonum/graph/community"

	"github.com/plouvain/plouvain/csr"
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
	g, err := loadGraph(ctx, j.Files.PLV, j.Threads)
	if err != nil {
		return timing, err
	}
	solve := j.solver(mode, g, &timing.Phases)

	var p partition.Partition
	if j.Metered {
		p, err = meter(ctx, solve, &timing)
	} else {
		start := time.Now()
		p, err = solve(ctx)
		timing.Seconds = time.Since(start).Seconds()
	}
	if err != nil {
		return timing, err
	}
	return timing, j.saveLabels(p)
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
		return func(ctx context.Context) (partition.Partition, error) {
			return j.runEngine(ablation.With(ctx, mode.ablation), mode.options, g, phases)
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

func (j *job) runEngine(ctx context.Context, options engine.Options, g *csr.Graph, phases *record.Phases) (partition.Partition, error) {
	options.Threads, options.Seed, options.Quality.Resolution = j.Threads, j.Seed, j.Resolution
	result, err := engine.Detect(ctx, g, options)
	if err != nil {
		return nil, err
	}
	spent := result.Phases
	*phases = record.Phases{
		Prepare: spent.Prepare.Seconds(), Move: spent.Move.Seconds(), Refine: spent.Refine.Seconds(),
		Contract: spent.Contract.Seconds(), Descend: spent.Descend.Seconds(), Finish: spent.Finish.Seconds(),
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
