package cli

import (
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// AttributesFlag is --attributes, read with LoadAttributes. Its value counts among the command's inputs.
func AttributesFlag() Flag {
	return FileFlag("attributes", "find the values that stand out in each community, from the table of vertices in `FILE`")
}

// LoadAttributes reads the table of --attributes, and tells how well it fits g. Without the flag it returns nil.
func LoadAttributes(c *Context, g *csr.Graph) ([]partition.Attribute, error) {
	path := c.String("attributes")
	if path == "" {
		return nil, nil
	}
	input, done, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer done()
	BeginReading(c, path)
	defer EndProgress(c)
	name := InputName(path)
	file, err := partition.ReadAttributes(c.Context, input, name, g, c.String("encoding"))
	if err != nil {
		return nil, err
	}
	for _, text := range file.Notes {
		Note(c, "%s: %s", name, text)
	}
	missing := Counted(file.Missing, "vertex of the graph has", "vertices of the graph have")
	unknown := Counted(file.Unknown, "row names", "rows name")
	switch {
	case file.Missing > 0 && file.Unknown > 0:
		Warn(c, "%s: %s no row, and %s no vertex; if one file counts from 0 and the other from 1, every value is misplaced", name, missing, unknown)
	case file.Missing > 0:
		Note(c, "%s: %s no row", name, missing)
	case file.Unknown > 0:
		Note(c, "%s: %s no vertex of the graph", name, unknown)
	}
	return file.Attributes, nil
}
