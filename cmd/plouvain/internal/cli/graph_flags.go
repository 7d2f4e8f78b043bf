package cli

import (
	"cmp"
	"math"
	"os"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/files/table"
)

// GraphFlags are the flags that LoadGraph reads, --threads among them.
func GraphFlags() []Flag {
	format := newChoice("format", "the graph's `FORMAT` (default: detected)", "",
		"edgelist", "csv", "tsv", "adjacency", "incidence", "adjlist", "edgeindex",
		"konect", "metis", "mtx", "dimacs", "pajek", "gml", "graphml", "gexf", "json", "jsonl", "npz", "parquet", "xlsx", "plv")
	format.alsoAccepts = func(word string) bool {
		_, err := graphio.ParseFormat(word)
		return err == nil
	}
	return []Flag{
		ThreadsFlag(),
		format,
		SwitchFlag("directed", "keep the direction of arcs"),
		SwitchFlag("unweighted", "ignore the file's weights"),
		ChoiceFlag("duplicates", "the `RULE` for repeated edges (default: sum if weighted)", "", "collapse", "sum"),
		ChoiceFlag("loops", "the `RULE` for self-loops", "keep", "keep", "drop"),
		SwitchFlag("bipartite", "sources and targets are two separate sets of vertices"),
		&StringFlag{Name: "source", Usage: "the `COLUMN` of sources, by name or by number from 1"},
		&StringFlag{Name: "target", Usage: "the `COLUMN` of targets"},
		&StringFlag{Name: "weight", Usage: "the `COLUMN` or edge attribute of weights"},
		SwitchFlag("header", "the table's first row names its columns"),
		SwitchFlag("no-header", "the table's first row is an edge"),
		ChoiceFlag("negative", "the `RULE` for negative weights (default: refuse them)", "", "signed", "drop", "abs"),
		ChoiceFlag("missing", "the `RULE` for rows whose end or weight is empty or NA (default: refuse them)", "", "drop"),
		&Float64Flag{Name: "min-weight", Usage: "leave out edges that weigh less than `W`", DefaultText: "none"},
		&StringFlag{Name: "encoding", Usage: "the text's `ENCODING`, such as gbk, shift_jis or windows-1251", DefaultText: "UTF-8"},
		SwitchFlag("sort-names", "number vertices by name, so that the order of the rows does not matter"),
	}
}

var duplicateRules = map[string]csr.Duplicates{"collapse": csr.DuplicatesCollapse, "sum": csr.DuplicatesSum}

// MissingRule returns what --missing asks for, in the graph and in partition files.
func MissingRule(c *Context) graphio.Missing {
	if c.String("missing") == "drop" {
		return graphio.MissingDrop
	}
	return graphio.MissingRefuse
}

var negativeRules = map[string]graphio.Negative{"signed": graphio.NegativeSigned, "drop": graphio.NegativeDrop, "abs": graphio.NegativeAbs}

// GraphOptions turns GraphFlags into options for a reader, or a usage error.
func GraphOptions(c *Context) (graphio.Options, error) {
	options := graphio.Options{
		Directed:   c.Bool("directed"),
		Unweighted: c.Bool("unweighted"),
		DropLoops:  c.String("loops") == "drop",
		Bipartite:  c.Bool("bipartite"),
		Duplicates: duplicateRules[c.String("duplicates")],
		Source:     c.String("source"),
		Target:     c.String("target"),
		Weight:     c.String("weight"),
		Layer:      c.String("layer"),
		Time:       c.String("time"),
		Missing:    MissingRule(c),
		Negative:   negativeRules[c.String("negative")],
		MinWeight:  c.Float64("min-weight"),
		Encoding:   c.String("encoding"),
		SortNames:  c.Bool("sort-names"),
		Threads:    Threads(c),
	}
	switch {
	case c.Bool("header") && c.Bool("no-header"):
		return options, Usagef("--header and --no-header contradict each other")
	case options.Unweighted && options.Weight != "":
		return options, Usagef("--weight and --unweighted contradict each other")
	case !(options.MinWeight >= 0) || math.IsInf(options.MinWeight, 0):
		return options, Usagef("--min-weight must be a finite number from 0 up, not %v", options.MinWeight)
	case c.Bool("header"):
		options.Header = graphio.HeaderPresent
	case c.Bool("no-header"):
		options.Header = graphio.HeaderAbsent
	}
	if _, err := table.FindEncoding(cmp.Or(options.Encoding, "utf-8")); err != nil {
		return options, Usagef("--encoding: %v", err)
	}
	var err error
	if options.Format, err = graphio.ParseFormat(c.String("format")); err != nil {
		return options, &usageError{err}
	}
	return options, checkLayerFlags(c)
}

// LoadGraph reads the graph at path, or on stdin for "-", as GraphFlags say, and
// prints the reader's notes.
func LoadGraph(c *Context, path string) (*csr.Graph, error) {
	options, err := GraphOptions(c)
	if err != nil {
		return nil, err
	}
	g, info, err := ReadGraph(c, path, options)
	if err != nil {
		return nil, err
	}
	Adopt(c, g, info)
	return g, nil
}

// Adopt tells the memory guard of the command's graph, unless g is nil, and prints what its reader had to say.
func Adopt(c *Context, g *csr.Graph, info graphio.Info) {
	if g != nil {
		ExpectGraph(c, g)
	}
	NoteAll(c, info.Notes)
	WarnAll(c, info.Warnings)
}

// ReadGraph reads the graph at path, or on stdin for "-", and shows progress. The
// caller prints the notes and warnings.
func ReadGraph(c *Context, path string, options graphio.Options) (*csr.Graph, graphio.Info, error) {
	BeginReading(c, path)
	defer EndProgress(c)
	sessionOf(c).memory.expectFile(c.Context, path)
	if path == outfile.Standard {
		return graphio.Read(c.Context, os.Stdin, InputName(path), options)
	}
	return graphio.ReadFile(c.Context, path, options)
}
