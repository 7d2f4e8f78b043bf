package detect

import (
	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/records"
)

func perGroupFlag() cli.Flag {
	return cli.FileFlag("per-group", "with --nested, write the parent, size and fingerprint of each group at every depth to `FILE`")
}

// createGroupTable creates the output of --per-group, which is nil without the flag.
func createGroupTable(c *cli.Context, inputs ...string) (*cli.Output, error) {
	if c.IsSet("per-group") && !c.IsSet("nested") {
		return nil, cli.Usagef("--per-group needs --nested N; for the communities of a partition, use score --per-community")
	}
	return cli.CreateTable(c, "per-group", inputs...)
}

// fillGroupTable writes a row for each nested group at every depth, unless out is nil.
func (d *detection) fillGroupTable(out *cli.Output) error {
	if out == nil {
		return nil
	}
	f := d.findings[0]
	nodes := f.nesting.Tree()
	return out.FillTable(d.c, len(nodes), []records.Column{
		records.Texts("path", len(nodes), func(dst []byte, i int) []byte { return append(dst, nodes[i].Path...) }),
		records.Texts("parent", len(nodes), func(dst []byte, i int) []byte { return append(dst, nodes[i].Parent...) }).Optional(func(i int) int {
			if nodes[i].Parent == "" {
				return -1
			}
			return i
		}),
		records.Integers("depth", func(i int) int { return nodes[i].Depth }),
		records.Integers("size", func(i int) int { return nodes[i].Size }),
		records.Integers("children", func(i int) int { return nodes[i].Children }),
		records.Labels("community", f.labels).Optional(func(i int) int { return nodes[i].Group }),
		records.Texts("fingerprint", len(nodes), func(dst []byte, i int) []byte { return append(dst, nodes[i].Fingerprint...) }),
	})
}
