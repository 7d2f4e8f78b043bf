package detect

import (
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
)

func controlFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "communities", Usage: "make exactly `K` communities", DefaultText: "as many as score best"},
		&cli.IntFlag{Name: "min-size", Usage: "join each community of under `N` vertices to a neighbour", DefaultText: "no limit"},
		cli.InputFlag("fixed", "keep the vertices in `FILE` in the communities that it gives them"),
		&cli.IntFlag{Name: "nested", Usage: "divide each community of more than `N` vertices again, and so on down", DefaultText: "off"},
	}
}

// controlConflicts lists the pairs of flags that cannot be given together.
var controlConflicts = []struct{ flag, other, reason string }{
	{"communities", "consensus", "merging would change the communities whose stability was measured"},
	{"min-size", "consensus", "merging would change the communities whose stability was measured"},
	{"fixed", "max-size", "a fixed community could not be divided to fit"},
	{"nested", "consensus", "a consensus has one level"},
	{"nested", "communities", "the size decides how many groups there are"},
	{"nested", "fixed", "it would divide the communities that are to be kept; --initial keeps what has not changed"},
	{"changes", "nested", "it compares partitions of one level"},
	{"nested", "levels", "the column path holds the levels"},
	{"nested", "meta-level", "the column path holds the levels"},
}

func checkControlFlags(c *cli.Context) error {
	for _, conflict := range controlConflicts {
		if cli.AsksFor(c, conflict.flag) && cli.AsksFor(c, conflict.other) {
			return cli.Usagef("--%s cannot go with --%s: %s", conflict.flag, conflict.other, conflict.reason)
		}
	}
	return nil
}

func controlOptions(c *cli.Context, options engine.Options) control.Options {
	return control.Options{Engine: options, Communities: c.Int("communities"), MinSize: c.Int("min-size")}
}

func nestOptions(c *cli.Context, options engine.Options) control.NestOptions {
	return control.NestOptions{Engine: options, Size: c.Int("nested"), MinSize: c.Int("min-size")}
}

// validateControls returns a usage error if the controls contradict the engine's options.
func validateControls(c *cli.Context, options engine.Options) error {
	err := controlOptions(c, options).Validate()
	if c.IsSet("nested") {
		err = nestOptions(c, options).Validate()
	}
	if err != nil {
		return cli.Usagef("%w", err)
	}
	return nil
}

// runEngine runs Louvain or Leiden in the way that the flags ask for.
func (d *detection) runEngine(f *finding) (err error) {
	options := d.options
	options.Quality, options.Progress = f.quality, engineProgress(d.c, d.stage(f), options)
	options.Initial, options.Fixed, options.Threads = d.start.Communities, d.start.Fixed, cli.Threads(d.c)
	cli.Progress(d.c, "%s", d.stage(f))
	start := time.Now()
	if d.auto {
		err = d.runAtEstimate(f, options)
	} else {
		err = d.runAsGiven(f, options)
	}
	f.duration = time.Since(start)
	return err
}

func (d *detection) runAsGiven(f *finding, options engine.Options) (err error) {
	switch {
	case d.runs > 0:
		f.communities, f.stability, err = engine.Consensus(d.c.Context, d.graph, d.runs, options)
		return err
	case d.nested:
		return d.nest(f, options)
	case d.network != nil:
		return d.detectLayers(f, options)
	}
	return d.detect(f, options)
}

func (d *detection) detect(f *finding, options engine.Options) (err error) {
	if f.result, err = control.Detect(d.c.Context, d.graph, controlOptions(d.c, options)); f.result != nil {
		f.communities, f.quality.Resolution = f.result.Communities, f.result.Resolution
		d.noteUndersized(f.result.SmallComponents, f.result.Blocked)
	}
	return err
}

func (d *detection) nest(f *finding, engineOptions engine.Options) (err error) {
	options := nestOptions(d.c, engineOptions)
	options.Earlier = d.earlier
	if f.nesting, err = control.Nest(d.c.Context, d.graph, options); err != nil {
		return err
	}
	f.communities = f.nesting.Communities
	for _, group := range f.nesting.Groups {
		f.labels = append(f.labels, group.Label)
		if group.Indivisible {
			f.Indivisible++
		}
	}
	if f.Indivisible > 0 {
		cli.Note(d.c, "%s more than %d vertices and cannot be divided; see the column indivisible",
			cli.Counted(f.Indivisible, "group has", "groups have"), options.Size)
	}
	d.noteUndersized(f.nesting.SmallComponents, f.nesting.Blocked)
	return nil
}

// noteUndersized tells of the communities that are still below --min-size.
func (d *detection) noteUndersized(components, blocked int) {
	least := d.c.Int("min-size")
	if components > 0 && len(d.findings) == 0 { // the same at every resolution
		cli.Note(d.c, "%s fewer than %d vertices and no neighbour to join", cli.Counted(components, "component has", "components have"), least)
	}
	if blocked > 0 {
		cli.Warn(d.c, "%s fewer than %d vertices, because --max-size or --fixed rules out every neighbour",
			cli.Counted(blocked, "community keeps", "communities keep"), least)
	}
}
