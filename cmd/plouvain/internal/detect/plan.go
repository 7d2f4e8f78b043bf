package detect

import (
	"cmp"
	"slices"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

// detectPlan is what the flags of detect ask for. Making it finds every usage
// error, before any file is touched.
type detectPlan struct {
	graphPath string
	method    string
	qualities []partition.Quality
	options   engine.Options // for Louvain and Leiden
	runs      int            // of a consensus, or 0
	auto      bool           // the resolution is to be estimated
	nested    bool           // --nested is given
	classic   bool           // the method builds a dendrogram
	maxMemory int64          // in bytes, for such a method
}

// anytime reports whether an interrupted search still has a result.
func (p *detectPlan) anytime() bool {
	return p.options.Effort == engine.Best && p.runs == 0 && !p.nested
}

func planDetection(c *cli.Context) (p detectPlan, err error) {
	args, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return p, err
	}
	p, err = planSearch(c)
	p.graphPath = args[0]
	return p, err
}

// planSearch makes the part of a plan that is the same for every graph.
func planSearch(c *cli.Context) (p detectPlan, err error) {
	p.method, p.runs = c.String("method"), c.Int("consensus")
	p.nested, p.auto = c.IsSet("nested"), cli.IsAutoResolution(c)
	if p.auto {
		p.qualities, err = autoQualities(c)
	} else {
		p.qualities, err = cli.QualitiesOf(c)
	}
	if err != nil {
		return p, err
	}
	_, graphErr := cli.GraphOptions(c)
	err = cmp.Or(graphErr, checkMethodFlags(c), checkDetectFlags(c, len(p.qualities)), checkControlFlags(c),
		cli.RequirePositive(c, "consensus", "meta-level", "steps", "communities", "min-size", "nested"))
	if err != nil {
		return p, err
	}
	if cli.AsksForLayers(c) {
		if err := refusePlainOnly(c); err != nil {
			return p, err
		}
	}
	p.classic = slices.Contains(dendrogramMethodNames, p.method)
	if p.classic {
		p.maxMemory, err = cli.BytesOf(c, "max-memory")
		return p, err
	}
	if p.options, err = cli.EngineOptionsFor(c, p.qualities[0]); err != nil {
		return p, err
	}
	p.method = p.options.Method.String()
	return p, validateControls(c, p.options)
}

// checkMethodFlags refuses the flags that the method cannot honour.
func checkMethodFlags(c *cli.Context) error {
	only := func(methods []string, flags ...string) error {
		return cli.OnlyWith(c, "method", cmp.Or(c.String("method"), "louvain"), methods, flags...)
	}
	return cmp.Or(
		only([]string{"louvain", "leiden"},
			"schedule", "effort", "time-limit", "rounds", "iterations", "threshold", "quality", "directed",
			"max-size", "initial", "consensus", "levels", "meta-level", "min-size", "fixed", "nested"),
		only(dendrogramMethodNames, "dendrogram"),
		only([]string{"walktrap"}, "steps"),
		only([]string{"walktrap", "linkage"}, "max-memory"),
		only([]string{"linkage"}, "linkage"),
		only([]string{"cnm"}, "balanced"),
	)
}

// maxRepeats bounds the runs of a consensus and the steps of a walk, far past
// the point where more tell more.
const maxRepeats = 10_000

func checkDetectFlags(c *cli.Context, resolutions int) error {
	for _, name := range []string{"consensus", "steps"} {
		if c.Int(name) > maxRepeats {
			return cli.Usagef("--%s must be at most %d, not %d", name, maxRepeats, c.Int(name))
		}
	}
	if path := c.String("meta-graph"); outfile.Extension(path) != "" && graphio.WriteFormatOf(path) == "" {
		return cli.Usagef("--meta-graph cannot write %s: name it .gexf, .graphml, .csv or .txt", path)
	}
	if c.IsSet("meta-level") && !c.IsSet("meta-graph") {
		return cli.Usagef("--meta-level needs --meta-graph FILE")
	}
	if c.IsSet("per-group") && !c.IsSet("nested") {
		return cli.Usagef("--per-group needs --nested N; for the communities of a partition, use score --per-community")
	}
	for _, name := range []string{"levels", "meta-level"} {
		if cli.AsksFor(c, name) && c.IsSet("consensus") {
			return cli.Usagef("a consensus has no levels: leave out --%s", name)
		}
	}
	for _, name := range []string{"levels", "meta-graph", "dendrogram", "communities", "nested", "changes"} {
		if cli.AsksFor(c, name) && resolutions > 1 {
			return cli.Usagef("--%s needs a single --resolution", name)
		}
	}
	return nil
}
