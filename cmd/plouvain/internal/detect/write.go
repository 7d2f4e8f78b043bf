package detect

import (
	"cmp"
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
		cli.FileFlag("changes", "write to `FILE` which communities were born, died, merged or split, between windows or since --initial"),
		cli.FileFlag("per-group", "with --nested, write the parent, size and fingerprint of each group at every depth to `FILE`"),
		cli.SwitchFlag("levels", "add a column for each level of the hierarchy, finest first"),
		cli.SwitchFlag("no-level-scores", "leave the finer levels out of the summary, which saves the time to work them out"),
		cli.FileFlag("meta-graph", "write the weighted graph of the communities to `FILE`"),
		&cli.IntFlag{Name: "meta-level", Usage: "make the meta-graph from level `N`", DefaultText: "the last"},
		cli.FormulaGuardFlag(),
	}
}

// detectOutputs are the files of one detection; all but partition may be nil.
type detectOutputs struct{ partition, metaGraph, dendrogram, changes, groups, summary *cli.Output }

func createDetectOutputs(c *cli.Context, graphPath string) (detectOutputs, error) {
	outputs := cli.NewOutputs(c, graphPath)
	files := detectOutputs{
		partition:  outputs.File(cmp.Or(c.String("output"), outfile.Standard)),
		metaGraph:  outputs.Flag("meta-graph"),
		dendrogram: outputs.Flag("dendrogram"),
		summary:    outputs.Flag("summary"),
		changes:    outputs.Table("changes"),
		groups:     outputs.Table("per-group"),
	}
	if outputs.Err == nil && !c.IsSet("to") && cli.PromisesOtherFormat(c.String("output")) {
		cli.Warn(c, "%s will hold TSV despite its name; the other formats are .csv, .json, .parquet, .npy, .gexf, .graphml and .gml", c.String("output"))
	}
	return files, outputs.Err
}

// write fills every output but the summary, which tells how long that took.
func (d *detection) write() error {
	if d.files.partition.OnScreen() {
		cli.EndProgress(d.c)
	} else {
		cli.Progress(d.c, "writing")
	}
	if err := d.fillPartition(); err != nil {
		return err
	}
	cli.EndProgress(d.c)
	if err := d.files.dendrogram.Fill(d.writeDendrogram); err != nil {
		return err
	}
	if err := d.writeChanges(); err != nil {
		return err
	}
	if err := d.fillGroupTable(); err != nil {
		return err
	}
	return d.files.metaGraph.Fill(d.writeMetaGraph)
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

func (d *detection) fillPartition() error {
	if format := graphFormatOf(d.c); format.HoldsAttributes() {
		return d.files.partition.Fill(func(w io.Writer) error { return cli.WriteGraph(d.c, w, d.graph, format, d.attributes()...) })
	}
	return d.files.partition.FillColumns(d.c, partition.FormatOf(partitionExtension(d.c)), d.graph, d.columns()...)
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

// writeMetaGraph writes a vertex for each community, under the label that it has
// in the partition, and with its size where the format has room for that.
func (d *detection) writeMetaGraph(w io.Writer) error {
	f := d.findings[0]
	communities, labels := f.communities, f.labels
	if level := d.c.Int("meta-level"); level > len(f.hierarchy) {
		cli.Warn(d.c, "there is no level %d: the meta-graph is that of the last, level %d", level, len(f.hierarchy))
	} else if level > 0 && level < len(f.hierarchy) {
		communities, labels = f.hierarchy[level-1], nil
	}
	meta, err := d.graph.Contract(d.c.Context, communities, cli.Threads(d.c))
	if err == nil && labels != nil {
		meta, err = meta.WithNames(csr.TextNames(labels))
	}
	if err != nil {
		return err
	}
	format := graphio.WriteFormatOf(d.c.String("meta-graph"))
	if !format.HoldsAttributes() {
		return cli.WriteGraph(d.c, w, meta, format)
	}
	sizes := make([]uint32, meta.Vertices())
	for community, size := range communities.Sizes() {
		sizes[community] = uint32(size)
	}
	return cli.WriteGraph(d.c, w, meta, format, graphio.Attribute{Name: "size", Integers: sizes})
}
