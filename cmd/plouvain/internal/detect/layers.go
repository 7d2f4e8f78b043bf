package detect

// What detect does for a graph with layers, signs or times.

import (
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/partition"
)

// plainOnlyFlags are the flags that need a plain graph.
var plainOnlyFlags = []struct{ flag, reason string }{
	{"communities", "it merges communities by the modularity of one graph"},
	{"min-size", "it merges communities by the modularity of one graph"},
	{"nested", "it searches each community as one graph"},
	{"consensus", "it searches one graph of the runs' agreement"},
	{"meta-graph", "it would be one graph without them"},
}

// refusePlainOnly returns a usage error if the flags ask for what needs a plain graph.
func refusePlainOnly(c *cli.Context) error {
	for _, rule := range plainOnlyFlags {
		if cli.AsksFor(c, rule.flag) {
			return cli.RefuseWithLayers("--"+rule.flag, rule.reason)
		}
	}
	switch method := c.String("method"); {
	case method != "" && method != "louvain" && method != "leiden":
		return cli.RefuseWithLayers("--method "+method, "only louvain and leiden search them")
	case cli.IsAutoResolution(c):
		return cli.RefuseWithLayers("--resolution auto", "it fits the planted model of one graph")
	case graphFormatOf(c).HoldsAttributes():
		return cli.RefuseWithLayers("a partition in "+string(graphFormatOf(c)), "its edges would lose them; write a table")
	}
	return nil
}

// load reads the graph. Only then is it known whether a .plv file has layers, signs or times.
func (d *detection) load() (err error) {
	if d.graph, d.network, err = cli.LoadNetwork(d.c, d.graphPath); err != nil {
		return err
	}
	if d.network == nil {
		d.size = graphSize{d.graph.Vertices(), d.graph.Edges(), d.graph.Directed(), d.graph.Weighted()}
		return nil
	}
	d.size = graphSize{Vertices: d.network.Vertices, Edges: d.network.Edges(), Weighted: d.network.Weighted}
	return refusePlainOnly(d.c)
}

func (d *detection) detectLayers(f *finding, options engine.Options) error {
	run, err := engine.DetectLayers(d.c.Context, d.network.Network, options)
	if run != nil {
		f.communities = d.splitAtGaps(run.Communities)
		f.result = &control.Result{Communities: f.communities, Run: run, Resolution: options.Quality.Gamma()}
	}
	return err
}

// layerCounts returns what the closing line says after the edges.
func (d *detection) layerCounts() (text string) {
	summary := d.network.Summary()
	if summary.Layers != nil {
		text += ", " + cli.Counted(len(summary.Layers), "layer", "layers")
	}
	if summary.Windows > 0 {
		text += ", " + cli.Counted(summary.Windows, "window", "windows")
	}
	return text
}

// hierarchy returns the levels of a finding, of which the last is its communities.
func (d *detection) hierarchy(f *finding) (partition.Hierarchy, error) {
	levels, err := f.result.Hierarchy(d.c.Context)
	for i, level := range levels {
		levels[i] = d.splitAtGaps(level)
	}
	return levels, err
}

// splitAtGaps divides each community of a signed network that is absent from a window and then returns.
// It does nothing under --fixed, which may ask for such a community.
func (d *detection) splitAtGaps(p partition.Partition) partition.Partition {
	if d.network == nil || !d.network.Signed() || d.start.Fixed != nil {
		return p
	}
	return d.network.SplitAtGaps(p)
}
