package detect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/cnm"
	"github.com/plouvain/plouvain/engine/girvannewman"
	"github.com/plouvain/plouvain/engine/linkage"
	"github.com/plouvain/plouvain/engine/spectral"
	"github.com/plouvain/plouvain/engine/walktrap"
	"github.com/plouvain/plouvain/engine/wuhuberman"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

var dendrogramMethodNames = []string{"walktrap", "cnm", "girvan-newman", "spectral", "linkage", "wu-huberman"}

var linkageRules = map[string]linkage.Rule{"single": linkage.Single, "complete": linkage.Complete, "average": linkage.Average}

func dendrogramFlags() []cli.Flag {
	return []cli.Flag{
		cli.FileFlag("dendrogram", "write the dendrogram to `FILE`: Newick for .nwk, .newick or .tree, else SciPy linkage"),
		&cli.IntFlag{Name: "steps", Usage: "walktrap: walk `N` steps", DefaultText: "4"},
		&cli.StringFlag{Name: "max-memory", Usage: "walktrap, linkage: keep at most `SIZE` of walk vectors or distances", DefaultText: "2G"},
		cli.SwitchFlag("balanced", "cnm: favour merges of like sizes, which is much faster"),
		cli.ChoiceFlag("linkage", "linkage: the `RULE` for the distance between communities", "average", "single", "complete", "average"),
	}
}

// dendrogramMethod is one of dendrogramMethodNames with its options.
type dendrogramMethod struct {
	cluster  func(context.Context, *csr.Graph) (*partition.Dendrogram, error)
	estimate func(*csr.Graph) time.Duration
}

// oneTreeMethods build the same dendrogram at every resolution, which only decides where it is cut.
var oneTreeMethods = []string{"walktrap", "girvan-newman", "linkage"}

// withOptions binds a method package's two functions to its options.
func withOptions[Options any](
	cluster func(context.Context, *csr.Graph, Options) (*partition.Dendrogram, error),
	estimate func(*csr.Graph, Options) time.Duration, options Options,
) dendrogramMethod {
	return dendrogramMethod{
		func(ctx context.Context, g *csr.Graph) (*partition.Dendrogram, error) {
			return cluster(ctx, g, options)
		},
		func(g *csr.Graph) time.Duration { return estimate(g, options) },
	}
}

func (d *detection) dendrogramMethod(resolution float64) dendrogramMethod {
	c, threads, count := d.c, cli.Threads(d.c), d.c.Int("communities")
	switch d.method {
	case "walktrap":
		return withOptions(walktrap.Cluster, walktrap.Estimate, walktrap.Options{Steps: c.Int("steps"), MaxMemory: d.maxMemory, Threads: threads})
	case "girvan-newman":
		return withOptions(girvannewman.Cluster, girvannewman.Estimate, girvannewman.Options{Threads: threads})
	case "linkage":
		return withOptions(linkage.Cluster, linkage.Estimate, linkage.Options{Rule: linkageRules[c.String("linkage")], MaxMemory: d.maxMemory, Threads: threads})
	case "wu-huberman":
		return withOptions(wuhuberman.Cluster, wuhuberman.Estimate, wuhuberman.Options{Communities: count, Resolution: resolution, Threads: threads})
	case "cnm":
		return withOptions(cnm.Cluster, cnm.Estimate, cnm.Options{Balanced: c.Bool("balanced"), Resolution: resolution, Threads: threads})
	}
	return withOptions(spectral.Cluster, spectral.Estimate, spectral.Options{Communities: count, Resolution: resolution, Threads: threads})
}

func (d *detection) runDendrogramMethod(f *finding) (err error) {
	ctx, method := d.c.Context, d.dendrogramMethod(f.quality.Resolution)
	if len(d.findings) == 0 {
		if err := d.checkCommunityCount(); err != nil {
			return err
		}
		d.warnIfSlow(method.estimate(d.graph))
		if d.c.String("linkage") == "single" && !d.graph.Weighted() {
			cli.Warn(d.c, "without weights every merge of single linkage is a tie, so the result is arbitrary; try --linkage average")
		}
	}
	cli.Progress(d.c, "%s", d.stage(f))
	start := time.Now()
	defer func() { f.duration = time.Since(start) }()
	if slices.Contains(oneTreeMethods, d.method) && len(d.findings) > 0 {
		f.dendrogram = d.findings[0].dendrogram
	} else if f.dendrogram, err = method.cluster(ctx, d.graph); errors.Is(err, linkage.ErrTooLarge) {
		return fmt.Errorf("%w; raise --max-memory, or use another --method, such as leiden", err)
	} else if err != nil {
		return err
	}
	if count := d.c.Int("communities"); count > 0 {
		f.communities, err = f.dendrogram.Cut(count)
	} else {
		f.communities, err = f.dendrogram.BestCut(ctx, d.graph, f.quality.Resolution)
	}
	return err
}

// checkCommunityCount refuses before the long work a cut that would fail after it.
func (d *detection) checkCommunityCount() error {
	count := d.c.Int("communities")
	if count == 0 {
		return nil
	}
	if count > d.graph.Vertices() {
		return fmt.Errorf("cannot cut %d vertices into %d communities", d.graph.Vertices(), count)
	}
	whole, err := partition.Measure(d.c.Context, d.graph, make(partition.Partition, d.graph.Vertices()), cli.Threads(d.c))
	if err != nil {
		return err
	}
	if components := whole.Communities[0].Pieces; count < components {
		return fmt.Errorf("cannot cut into %d: the graph has %d components, so --communities must be at least %[2]d",
			count, components)
	}
	return nil
}

// slowRun is the projected time from which a method may well take hours, since a projection
// can be off by a factor of ten.
const slowRun = 15 * time.Minute

func (d *detection) warnIfSlow(projected time.Duration) {
	faster := "--method leiden"
	if !d.c.Bool("balanced") {
		faster += ", or for a dendrogram --method cnm --balanced,"
	}
	if projected >= slowRun {
		cli.Warn(d.c, "%s may take hours on this graph (a rough projection: %s); %s is far faster",
			d.method, roughDuration(projected), faster)
	}
}

func roughDuration(duration time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case duration > 365*day:
		return "over a year"
	case duration >= 2*day:
		return fmt.Sprintf("%d days", duration/day)
	case duration >= 2*time.Hour:
		return fmt.Sprintf("%d hours", duration/time.Hour)
	}
	return fmt.Sprintf("%d minutes", duration/time.Minute)
}

func (d *detection) writeDendrogram(w io.Writer) error {
	tree := d.findings[0].dendrogram
	if slices.Contains([]string{".nwk", ".newick", ".tree", ".tre"}, outfile.Extension(d.c.String("dendrogram"))) {
		return tree.WriteNewick(w, d.graph.Name)
	}
	return tree.WriteLinkage(w)
}
