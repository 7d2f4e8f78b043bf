package cli

import (
	"os"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// AttributesFlag is --attributes, read with LoadAttributes.
func AttributesFlag() Flag {
	return InputFlag("attributes", "find the values that stand out in each community, from the table of vertices in `FILE`")
}

// LoadAttributes reads the table of --attributes, and tells how well it fits g. Without the flag it returns nil.
func LoadAttributes(c *Context, g *csr.Graph) ([]partition.Attribute, error) {
	path := c.String("attributes")
	if path == "" {
		return nil, nil
	}
	file, err := ReadInput(c, path, func(input *os.File, name string) (*partition.AttributeFile, error) {
		return partition.ReadAttributes(c.Context, input, name, g, c.String("encoding"))
	})
	if err != nil {
		return nil, err
	}
	NoteOfInput(c, path, file.Notes)
	name := InputName(path)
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
