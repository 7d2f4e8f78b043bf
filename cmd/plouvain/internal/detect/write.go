package detect

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/partition"
)

var partitionFormats = []string{"tsv", "csv", "json", "parquet", "npy", "gexf", "graphml", "gml"}

func detectOutputFlags() []cli.Flag {
	return []cli.Flag{
		cli.OutputFlag("write the partition to `FILE` instead of stdout, or those of several graphs into a folder"),
		cli.ChoiceFlag("to", "the `FORMAT` of the partition (default: by extension, else tsv)", "", partitionFormats...),
		cli.SummaryFlag(),
		changesFlag(),
		perGroupFlag(),
		cli.SwitchFlag("levels", "add a column for each level of the hierarchy, finest first"),
		cli.SwitchFlag("no-level-scores", "leave the finer levels out of the summary, which saves the time to work them out"),
		cli.FileFlag("meta-graph", "write the weighted graph of the communities to `FILE`"),
		&cli.IntFlag{Name: "meta-level", Usage: "make the meta-graph from level `N`", DefaultText: "the last"},
		cli.SwitchFlag("no-formula-guard", "in CSV, put no apostrophe before names that look like formulas"),
	}
}

// detectOutputs are the files of one detection; all but partition may be nil.
type detectOutputs struct{ partition, metaGraph, dendrogram, changes, groups, summary *cli.Output }

func createDetectOutputs(c *cli.Context, inputs ...string) (files detectOutputs, err error) {
	create := func(path string) (o *cli.Output) {
		if err == nil {
			o, err = cli.CreateOutput(c, path, inputs...)
		}
		return o
	}
	files = detectOutputs{
		partition:  create(cmp.Or(c.String("output"), outfile.Standard)),
		metaGraph:  create(c.String("meta-graph")),
		dendrogram: create(c.String("dendrogram")),
		summary:    create(c.String("summary")),
	}
	if err == nil {
		files.changes, err = cli.CreateTable(c, "changes", inputs...)
	}
	if err == nil {
		files.groups, err = createGroupTable(c, inputs...)
	}
	if err == nil && !c.IsSet("to") && cli.PromisesOtherFormat(c.String("output")) {
		cli.Warn(c, "%s will hold TSV despite its name; the other formats are .csv, .json, .parquet, .npy, .gexf, .graphml and .gml", c.String("output"))
	}
	return files, err
}

// write fills every output but the summary, which tells how long that took.
func (d *detection) write(ctx context.Context) error {
	if d.files.partition.OnScreen() {
		cli.EndProgress(d.c)
	} else {
		cli.Progress(d.c, "writing")
	}
	if err := d.files.partition.Fill(func(w io.Writer) error { return d.writePartition(ctx, w) }); err != nil {
		return err
	}
	cli.EndProgress(d.c)
	if err := d.files.dendrogram.Fill(d.writeDendrogram); err != nil {
		return err
	}
	if err := d.writeChanges(); err != nil {
		return err
	}
	if err := d.fillGroupTable(d.files.groups); err != nil {
		return err
	}
	return d.files.metaGraph.Fill(func(w io.Writer) error { return d.writeMetaGraph(ctx, w) })
}

func (d *detection) columns() (columns []partition.Column) {
	if d.nested {
		return d.findings[0].nesting.Columns()
	}
	columns = d.network.TimeColumns()
	for _, f := range d.findings {
		suffix := ""
		if len(d.qualities) > 1 {
			suffix = fmt.Sprint("_", f.quality.Resolution)
		}
		columns = append(columns, partition.Column{Name: "community" + suffix, Communities: f.communities, Labels: f.labels})
		if d.runs > 0 {
			columns = append(columns, partition.Column{Name: "stability" + suffix, Values: f.stability})
		}
		if d.c.Bool("levels") {
			columns = append(columns, f.hierarchy.Columns()...)
			columns[len(columns)-1].Labels = f.labels // the last level equals the communities
		}
	}
	return columns
}

// partitionExtension returns the extension that names the format of the partition.
func partitionExtension(c *cli.Context) string {
	if c.IsSet("to") {
		return "." + c.String("to")
	}
	return outfile.Extension(c.String("output"))
}

// graphFormatOf returns the graph format that the partition is asked in, if it is.
func graphFormatOf(c *cli.Context) graphio.Format {
	return graphio.WriteFormatOf("name" + partitionExtension(c))
}

func (d *detection) writePartition(ctx context.Context, w io.Writer) error {
	if format := graphFormatOf(d.c); format.HoldsAttributes() {
		return d.writeGraph(ctx, w, d.graph, format, d.attributes())
	}
	return d.writeTable(func(options partition.WriteOptions) (int, error) {
		return partition.Write(ctx, w, d.graph, d.columns(), options)
	})
}

// writeTable calls write with the options of the flags, and tells of the names that it guarded.
func (d *detection) writeTable(write func(partition.WriteOptions) (guarded int, err error)) error {
	guarded, err := write(partition.WriteOptions{
		Format: partition.FormatOf(partitionExtension(d.c)), NoFormulaGuard: d.c.Bool("no-formula-guard"), Threads: cli.Threads(d.c),
	})
	if err == nil && guarded > 0 {
		cli.Note(d.c, "%s that a spreadsheet would run as a formula got a leading apostrophe; --no-formula-guard leaves it out",
			cli.Counted(guarded, "name", "names"))
	}
	return err
}

// attributes returns the columns in the form that graph files take.
func (d *detection) attributes() (attributes []graphio.Attribute) {
	for _, column := range d.columns() {
		attribute := graphio.Attribute{Name: column.Name, Integers: column.Communities, Values: column.Values}
		switch numbers, ok := labelNumbers(column); {
		case ok:
			attribute.Integers = numbers
		case strings.HasPrefix(column.Name, "community"):
			cli.Warn(d.c, "a graph file holds communities as numbers: write TSV, CSV or JSON to keep the labels of --initial or --fixed")
		case d.nested:
			cli.Warn(d.c, "a graph file holds only numbers: write TSV, CSV or JSON to keep the column %s", column.Name)
			continue
		}
		attributes = append(attributes, attribute)
	}
	return attributes
}

// labelNumbers returns each vertex's label as a number, if all are numbers.
func labelNumbers(column partition.Column) (numbers []uint32, ok bool) {
	if column.Labels == nil {
		return column.Communities, true
	}
	ofCommunity := make([]uint32, len(column.Labels))
	for community, label := range column.Labels {
		number, err := strconv.ParseUint(label, 10, 32)
		if err != nil || strconv.FormatUint(number, 10) != label { // 007 is not 7
			return nil, false
		}
		ofCommunity[community] = uint32(number)
	}
	numbers = make([]uint32, len(column.Communities))
	for v, community := range column.Communities {
		numbers[v] = ofCommunity[community]
	}
	return numbers, true
}

func (d *detection) writeGraph(ctx context.Context, w io.Writer, g *csr.Graph, format graphio.Format, attributes []graphio.Attribute) error {
	notes, err := graphio.Write(ctx, w, g, graphio.WriteOptions{
		Format: format, Attributes: attributes, NoFormulaGuard: d.c.Bool("no-formula-guard"), Threads: cli.Threads(d.c),
	})
	for _, text := range notes {
		cli.Note(d.c, "%s", text)
	}
	return err
}

// writeMetaGraph writes a vertex for each community, under the label that it has
// in the partition, and with its size where the format has room for that.
func (d *detection) writeMetaGraph(ctx context.Context, w io.Writer) error {
	f := d.findings[0]
	communities, labels := f.communities, f.labels
	if level := d.c.Int("meta-level"); level > len(f.hierarchy) {
		cli.Warn(d.c, "there is no level %d: the meta-graph is that of the last, level %d", level, len(f.hierarchy))
	} else if level > 0 && level < len(f.hierarchy) {
		communities, labels = f.hierarchy[level-1], nil
	}
	meta, err := d.graph.Contract(ctx, communities, cli.Threads(d.c))
	if err == nil && labels != nil {
		meta, err = renamed(ctx, meta, labels, cli.Threads(d.c))
	}
	if err != nil {
		return err
	}
	format := graphio.WriteFormatOf(d.c.String("meta-graph"))
	if !format.HoldsAttributes() {
		return d.writeGraph(ctx, w, meta, format, nil)
	}
	sizes := make([]uint32, meta.Vertices())
	for community, size := range communities.Sizes() {
		sizes[community] = uint32(size)
	}
	return d.writeGraph(ctx, w, meta, format, []graphio.Attribute{{Name: "size", Integers: sizes}})
}

// renamed returns g with other names for its vertices.
func renamed(ctx context.Context, g *csr.Graph, names []string, threads int) (*csr.Graph, error) {
	var batch csr.Batch
	add := func(from, to uint32, weight float64) {
		batch.Edges, batch.Weights = append(batch.Edges, csr.Edge{From: from, To: to}), append(batch.Weights, weight)
	}
	for v := range uint32(g.Vertices()) {
		add(v, v, g.Loop(int(v))) // a weight of 0 is no edge
		neighbours, weights := g.Row(int(v))
		for i, u := range neighbours {
			switch {
			case u < v && !g.Directed():
			case weights == nil:
				add(v, u, 1)
			default:
				add(v, u, weights[i])
			}
		}
	}
	g, _, err := csr.Build(ctx, []csr.Batch{batch}, csr.Options{Directed: g.Directed(), Names: csr.TextNames(names), Threads: threads})
	return g, err
}
