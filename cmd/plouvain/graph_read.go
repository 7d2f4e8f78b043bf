package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/outfile"
)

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
