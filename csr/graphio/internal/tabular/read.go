// Package tabular reads and writes graphs that are tables. Package shape decides
// what a table is; the readers here follow its plan.
//
// Reading takes about 20 bytes an edge at the peak, the graph included, and weights add 24.
// A name that is no small integer takes its text and about 35 bytes, of which the graph keeps 8.
package tabular

import (
	"regexp"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
)

// Reader returns the reader of tables of a kind, or of any kind for "".
func Reader(asked shape.Kind) func(*load.Job) error {
	return func(r *load.Job) error {
		plan, err := shape.Decide(r, asked)
		if err != nil {
			return err
		}
		switch plan.Kind {
		case shape.Matrix, shape.SquareMatrix, shape.IncidenceMatrix:
			err = readMatrix(r, plan)
		default:
			err = readEdges(r, plan)
		}
		if !r.Weighted {
			r.Layout.Weight = ""
		}
		if format, other := formatOf[shape.Kind(r.Layout.Shape)]; other && r.Format == "edgelist" {
			r.Format = format
		}
		return err
	}
}

// formatOf is the word for --format that asks for each kind of table but an edge table.
var formatOf = map[shape.Kind]string{
	shape.SquareMatrix: "adjacency", shape.IncidenceMatrix: "incidence", shape.AdjacencyList: "adjlist", shape.EdgeIndex: "edgeindex",
}

var snapCounts = regexp.MustCompile(`# Nodes: \d+ Edges: (\d+)`)

func readEdges(r *load.Job, plan shape.Plan) error {
	t := &edgeTable{Job: r, layout: layout{Plan: plan}}
	if err := t.read(); err != nil {
		return err
	}
	if t.Count == 0 {
		return r.Faultf(load.Line{}, "the file holds no edges; it has only comments or a header")
	}
	if lacking := t.counts.edges - t.counts.weighted; plan.Header != nil && t.counts.weighted > 0 && lacking > 0 && !plan.HasWeights {
		return r.Faultf(load.Line{}, "the weight is missing in %s, from the first on; --missing drop leaves such edges out, "+
			"and --unweighted ignores all weights", load.Counted(lacking, "row"))
	}
	if plan.Kind == shape.EdgeIndex {
		r.Layout.Weight = "row 3"
	}
	if match := snapCounts.FindStringSubmatch(shape.Comments(r.Sample)); match != nil {
		if stated := numeral.ParseCounts(match[1:]); stated != nil && t.counts.edges != stated[0] && t.counts.edges != 2*stated[0] {
			r.Notef("a comment promises %s, but the file holds %d; is it complete?", load.Counted(stated[0], "edge"), t.counts.edges)
		}
	}
	return nil
}
