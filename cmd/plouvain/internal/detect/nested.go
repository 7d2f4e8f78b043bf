package detect

import "github.com/plouvain/plouvain/internal/files/records"

// fillGroupTable writes a row for each nested group at every depth, for --per-group.
func (d *detection) fillGroupTable() error {
	if d.files.groups == nil {
		return nil
	}
	f := d.findings[0]
	nodes := f.nesting.Tree()
	return d.files.groups.FillTable(d.c, len(nodes), []records.Column{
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
