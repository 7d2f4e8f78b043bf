package partition

import (
	"cmp"
	"context"
	"errors"
	"regexp"

	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/files/table"
)

// graphStart matches XML, GML, Matrix Market and node-link JSON, which would otherwise pass for odd tables.
var graphStart = regexp.MustCompile(`^\s*(<\?xml|<graphml|<gexf|%%MatrixMarket|((#|(Creator|Version)\s).*\s+)*graph\s*\[|` +
	`\{(?s:.*)"(nodes|links|edges)"\s*:\s*\[\s*\{)`)

// readAttribute takes the communities from a vertex attribute of a graph file.
func (m *matcher) readAttribute(ctx context.Context, input *table.Input) error {
	g, info, err := graphio.Read(ctx, input, input.Name, graphio.Options{Unweighted: true, Attribute: cmp.Or(m.Column, "community")})
	if fault := new(table.Error); m.Column == "" && errors.As(err, &fault) {
		return m.errorf("this is a graph file, not a partition (%s); give a table of vertices and communities, "+
			"or give score a vertex attribute in --column or --truth-column", fault.Problem)
	} else if err != nil {
		return err
	}
	m.hasColumns = true
	for v, label := range info.Attribute {
		m.add(g.Name(v), 0, label)
	}
	return nil
}
