package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/outfile"
)

// graphFlags are the flags that loadGraph reads, --threads among them.
func graphFlags() []cli.Flag {
	format := newChoice("format", "the graph's `FORMAT` (default: detected)", "",
		"edgelist", "csv", "tsv", "konect", "metis", "mtx", "dimacs", "pajek", "gml", "graphml", "gexf", "plv")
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
	}
}

var duplicateRules = map[string]csr.Duplicates{"collapse": csr.DuplicatesCollapse, "sum": csr.DuplicatesSum}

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
		Threads:    threads(c),
	}
	switch {
	case c.Bool("header") && c.Bool("no-header"):
		return options, usagef("--header and --no-header contradict each other")
	case options.Unweighted && options.Weight != "":
		return options, usagef("--weight and --unweighted contradict each other")
	case c.Bool("header"):
		options.Header = graphio.HeaderPresent
	case c.Bool("no-header"):
		options.Header = graphio.HeaderAbsent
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
	beginReading(c, path)
	if path == outfile.Standard {
		g, info, err = graphio.Read(c.Context, os.Stdin, inputName(path), options)
	} else {
		g, info, err = graphio.ReadFile(c.Context, path, options)
	}
	endProgress(c)
	if err != nil {
		return nil, info, err
	}
	for _, text := range info.Notes {
		note(c, "%s", text)
	}
	return g, info, nil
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
	if file, err = os.Open(path); err != nil {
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
			if _, err := os.Stat(path); err != nil {
				return cannotOpen(path, err)
			}
		}
	}
	return nil
}

func cannotOpen(path string, err error) error {
	return fmt.Errorf("%s: cannot open: %w", path, cmp.Or(errors.Unwrap(err), err))
}
