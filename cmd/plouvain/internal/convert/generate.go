package convert

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/experiments/generate"
	"github.com/plouvain/plouvain/partition"
)

// settingFlags are the flags that become settings of a generator's description.
func settingFlags() []cli.Flag {
	setting := func(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }
	return []cli.Flag{
		setting("vertices", "make `N` vertices; 1e6 is a million"),
		setting("degree", "aim at a mean degree of `K`"),
		setting("max-degree", "end the power law of degrees at `K`"),
		setting("degree-exponent", "the exponent `T` of the degrees"),
		setting("mixing", "put a `SHARE` of the edges between communities"),
		setting("communities", "make `N` communities"),
		setting("size", "put `N` vertices in each clique or tight block"),
		setting("min-size", "put at least `N` vertices in a community"),
		setting("max-size", "put at most `N` vertices in a community"),
		setting("size-exponent", "the exponent `T` of the communities' sizes"),
		setting("overlap", "put a `SHARE` of the vertices in several communities"),
		setting("memberships", "put each of those in `N` communities"),
		setting("hubs", "join `N` vertices to two fifths of the graph each"),
		cli.SwitchFlag("weighted", "give the edges heavy-tailed whole weights"),
		setting("items", "make `N` of the vertices items, and the rest users"),
		setting("dimensions", "lay the vertices out in `N` dimensions"),
		setting("spread", "set the communities' centres apart by `S` times the noise"),
		setting("neighbours", "join each point to its `K` nearest"),
		cli.SwitchFlag("shared", "join the points that share neighbours instead, with Jaccard weights"),
		cli.SwitchFlag("shuffle", "number the vertices at random"),
		setting("seed", "give the same bytes for the same `N`, at any thread count"),
	}
}

func generateCommand() *cli.Command {
	description := "The kinds, each with its settings and their defaults:\n"
	for _, kind := range generate.Kinds() {
		description += fmt.Sprintf("  %-12s %s\n  %12s %s\n", kind.Name, kind.Summary, "", strings.ReplaceAll(kind.Defaults, ",", " "))
	}
	return &cli.Command{
		Name:      "generate",
		Usage:     "make a synthetic graph of any size",
		UsageText: "plouvain generate KIND [-o FILE] [FLAG...]",
		Description: description + `
Examples:
  plouvain generate lfr --vertices 1e5 --mixing 0.4 -o lfr.txt --truth lfr.tsv
  plouvain generate web:vertices=1e7,seed=2 -o web.plv`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the graph to `FILE` (default: standard output)"),
			cli.ChoiceFlag("format", "the `FORMAT`, if the extension does not say", "", cli.WritableFormats()...),
			cli.FileFlag("truth", "write the planted communities to `FILE`, as TSV or CSV"),
			cli.ThreadsFlag(),
		}, settingFlags()...),
		Action: runGenerate,
	}
}

func modelOf(c *cli.Context) (*generate.Model, error) {
	given, err := cli.Operands(c, "KIND")
	if err != nil {
		return nil, err
	}
	kind, inline, _ := strings.Cut(given[0], ":")
	settings := []string{inline}
	for _, flag := range settingFlags() {
		if name := flag.Names()[0]; c.IsSet(name) {
			settings = append(settings, fmt.Sprintf("%s=%v", name, c.Value(name)))
		}
	}
	settings = slices.DeleteFunc(settings, func(setting string) bool { return setting == "" })
	model, err := generate.New(kind + ":" + strings.Join(settings, ","))
	switch truth := c.String("truth"); {
	case err != nil:
		return nil, cli.Usagef("%w", err)
	case truth != "" && !model.HasTruth():
		return nil, cli.Usagef("%s graphs have no planted communities for --truth", kind)
	case cli.FormatOf(c, "truth") == partition.JSON:
		return nil, cli.Usagef("--truth writes TSV or CSV, not JSON")
	}
	return model, cli.RequireText(c, "truth")
}

func runGenerate(c *cli.Context) error {
	model, err := modelOf(c)
	if err != nil {
		return err
	}
	path := cmp.Or(c.String("output"), "-")
	outputs := cli.NewOutputs(c)
	graph, truth := outputs.File(path), outputs.Flag("truth")
	if outputs.Err != nil {
		return outputs.Err
	}
	format := cmp.Or(graphio.Format(c.String("format")), graphio.WriteFormatOf(path), "edgelist")
	var first, edges int
	cli.Progress(c, "generating %d vertices", model.Vertices())
	if err := graph.Fill(func(w io.Writer) (err error) {
		first, edges, err = writeModel(c, w, model, format, graph.ScratchFolder())
		return err
	}); err != nil {
		return err
	}
	separator := byte('\t')
	if cli.FormatOf(c, "truth") == partition.CSV {
		separator = ','
	}
	if err := truth.Fill(func(w io.Writer) error { return model.WriteTruth(c.Context, w, first, separator, cli.Threads(c)) }); err != nil {
		return err
	}
	cli.Say(c, "%d vertices, %d edges", model.Vertices(), edges)
	return nil
}

var edgeSeparators = map[graphio.Format]byte{"edgelist": ' ', "tsv": '\t', "csv": ','}

// writeModel streams the formats that allow it. It returns the first vertex's name.
func writeModel(c *cli.Context, w io.Writer, model *generate.Model, format graphio.Format, scratch string) (first, edges int, err error) {
	switch separator, isList := edgeSeparators[format]; {
	case isList:
		edges, err = model.WriteEdgeList(c.Context, w, separator, cli.Threads(c))
		return 0, edges, err
	case format == "plv":
		edges, err = model.WritePLV(c.Context, w, scratch, cli.Threads(c))
		return 0, edges, err
	case format == "mtx":
		edges, err = model.WriteMatrixMarket(c.Context, w, cli.Threads(c))
		return 1, edges, err
	}
	var batches []csr.Batch
	if err := model.Batches(c.Context, cli.Threads(c), func(batch csr.Batch) error {
		batches = append(batches, csr.Batch{Edges: slices.Clone(batch.Edges), Weights: slices.Clone(batch.Weights)})
		return nil
	}); err != nil {
		return 1, 0, err
	}
	g, _, err := csr.Build(c.Context, batches, csr.Options{Vertices: model.Vertices(), Names: csr.NumberedFrom(1), Threads: cli.Threads(c)})
	if err != nil {
		return 1, 0, err
	}
	return 1, g.Edges(), cli.WriteGraph(c, w, g, format)
}
