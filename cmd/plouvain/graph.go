package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/container"
	"github.com/plouvain/plouvain/internal/files/outfile"
	"github.com/plouvain/plouvain/internal/files/table"
)

// graphFlags are the flags that loadGraph reads, --threads among them.
func graphFlags() []cli.Flag {
	format := newChoice("format", "the graph's `FORMAT` (default: detected)", "",
		"edgelist", "csv", "tsv", "adjacency", "incidence", "adjlist", "edgeindex",
		"konect", "metis", "mtx", "dimacs", "pajek", "gml", "graphml", "gexf", "json", "npz", "parquet", "xlsx", "plv")
	format.alsoAccepts = func(word string) bool {
		_, err := graphio.ParseFormat(word)
		return err == nil
	}
	return []cli.Flag{
		threadsFlag(),
		format,
		switchFlag("directed", "keep the direction of arcs"),
		switchFlag("unweighted", "ignore the file's weights"),
		choiceFlag("duplicates", "the `RULE` for repeated edges (default: sum if weighted)", "", "collapse", "sum"),
		choiceFlag("loops", "the `RULE` for self-loops", "keep", "keep", "drop"),
		switchFlag("bipartite", "sources and targets are two separate sets of vertices"),
		&cli.StringFlag{Name: "source", Usage: "the `COLUMN` of sources, by name or by number from 1"},
		&cli.StringFlag{Name: "target", Usage: "the `COLUMN` of targets"},
		&cli.StringFlag{Name: "weight", Usage: "the `COLUMN` or edge attribute of weights"},
		switchFlag("header", "the table's first row names its columns"),
		switchFlag("no-header", "the table's first row is an edge"),
		choiceFlag("negative", "the `RULE` for negative weights (default: refuse them)", "", "drop", "abs"),
		&cli.Float64Flag{Name: "min-weight", Usage: "leave out edges that weigh less than `W`", DefaultText: "none"},
		&cli.StringFlag{Name: "encoding", Usage: "the text's `ENCODING`, such as gbk, shift_jis or windows-1251", DefaultText: "UTF-8"},
		switchFlag("sort-names", "number vertices by name, so that the order of the rows does not matter"),
	}
}

var duplicateRules = map[string]csr.Duplicates{"collapse": csr.DuplicatesCollapse, "sum": csr.DuplicatesSum}

var negativeRules = map[string]graphio.Negative{"drop": graphio.NegativeDrop, "abs": graphio.NegativeAbs}

// graphOptions turns graphFlags into options for a reader, or a usage error.
func graphOptions(c *cli.Context) (graphio.Options, error) {
	options := graphio.Options{
		Directed:   c.Bool("directed"),
		Unweighted: c.Bool("unweighted"),
		DropLoops:  c.String("loops") == "drop",
		Bipartite:  c.Bool("bipartite"),
		Duplicates: duplicateRules[c.String("duplicates")],
		Source:     c.String("source"),
		Target:     c.String("target"),
		Weight:     c.String("weight"),
		Negative:   negativeRules[c.String("negative")],
		MinWeight:  c.Float64("min-weight"),
		Encoding:   c.String("encoding"),
		SortNames:  c.Bool("sort-names"),
		Threads:    threads(c),
	}
	switch {
	case c.Bool("header") && c.Bool("no-header"):
		return options, usagef("--header and --no-header contradict each other")
	case options.Unweighted && options.Weight != "":
		return options, usagef("--weight and --unweighted contradict each other")
	case !(options.MinWeight >= 0) || math.IsInf(options.MinWeight, 0):
		return options, usagef("--min-weight must be a finite number from 0 up, not %v", options.MinWeight)
	case c.Bool("header"):
		options.Header = graphio.HeaderPresent
	case c.Bool("no-header"):
		options.Header = graphio.HeaderAbsent
	}
	if _, err := table.FindEncoding(cmp.Or(options.Encoding, "utf-8")); err != nil {
		return options, usagef("--encoding: %v", err)
	}
	var err error
	if options.Format, err = graphio.ParseFormat(c.String("format")); err != nil {
		return options, &usageError{err}
	}
	return options, nil
}

// loadGraph reads the graph at path, or on stdin for "-", as graphFlags say, and
// prints the reader's notes.
func loadGraph(c *cli.Context, path string) (g *csr.Graph, info graphio.Info, err error) {
	options, err := graphOptions(c)
	if err != nil {
		return nil, info, err
	}
	g, info, err = readGraph(c, path, options)
	if err != nil {
		return nil, info, err
	}
	sessionOf(c).memory.expectGraph(g)
	for _, text := range info.Notes {
		note(c, "%s", text)
	}
	warnAll(c, info.Warnings)
	return g, info, nil
}

// readGraph reads the graph at path, or on stdin for "-", and shows progress. The
// caller prints the notes and warnings.
func readGraph(c *cli.Context, path string, options graphio.Options) (*csr.Graph, graphio.Info, error) {
	beginReading(c, path)
	defer endProgress(c)
	sessionOf(c).memory.expectFile(c.Context, path)
	if path == outfile.Standard {
		return graphio.Read(c.Context, os.Stdin, inputName(path), options)
	}
	return graphio.ReadFile(c.Context, path, options)
}

func warnAll(c *cli.Context, warnings []string) {
	for _, text := range warnings {
		warn(c, "%s", text)
	}
}

// beginReading shows progress, except over what the user is typing.
func beginReading(c *cli.Context, path string) {
	if path == outfile.Standard && isTerminal(os.Stdin) {
		note(c, "reading from the terminal; Ctrl-D ends the input")
	} else {
		progress(c, "reading %s", inputName(path))
	}
}

// inputName is what messages call the input at path.
func inputName(path string) string {
	if path == outfile.Standard {
		return "standard input"
	}
	return path
}

// openInput opens path, or stdin for "-". The caller must call done.
func openInput(path string) (file *os.File, done func(), err error) {
	if path == outfile.Standard {
		return os.Stdin, func() {}, nil
	}
	if file, err = container.OpenPath(path); err != nil {
		return nil, nil, cannotOpen(path, err)
	}
	return file, func() { _ = file.Close() }, nil // it is only read
}

// checkInputs refuses, before the long work, two inputs from stdin and a missing
// file after the first. Empty paths are ignored.
func checkInputs(paths ...string) error {
	if i := slices.Index(paths, outfile.Standard); i >= 0 && slices.Contains(paths[i+1:], outfile.Standard) {
		return usagef("only one input can come from standard input")
	}
	for _, path := range paths[1:] {
		if path != "" && path != outfile.Standard {
			if _, err := os.Stat(container.Outermost(path)); err != nil {
				return cannotOpen(path, err)
			}
		}
	}
	return nil
}

func cannotOpen(path string, err error) error {
	return fmt.Errorf("%s: cannot open: %w", path, cmp.Or(errors.Unwrap(err), err))
}
