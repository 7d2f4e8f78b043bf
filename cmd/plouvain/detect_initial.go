package main

import (
	"github.com/urfave/cli/v2"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// readInitial reads a partition of an earlier version of g.
func readInitial(c *cli.Context, path string, g *csr.Graph) (*partition.File, error) {
	source, done, err := openInput(path)
	if err != nil {
		return nil, err
	}
	defer done()
	name := inputName(path)
	beginReading(c, path)
	file, err := partition.Read(c.Context, source, name, g, partition.ReadOptions{Encoding: c.String("encoding")})
	if err != nil {
		return nil, err
	}
	if file.Conflicts > 0 {
		return nil, file.Mismatch()
	}
	for _, text := range file.Notes {
		note(c, "%s: %s", name, text)
	}
	if file.Missing > 0 {
		note(c, "%s: %s alone", name, counted(file.Missing, "new vertex starts", "new vertices start"))
	}
	if file.Unknown > 0 {
		note(c, "%s: ignored %s no longer in the graph", name, counted(file.Unknown, "vertex that is", "vertices that are"))
	}
	return file, nil
}
