package markup

import (
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// null is the value of a weight that JSON leaves missing. An attribute that is null on every edge is not taken as the weight.
const null = "null"

// weightColumn is an edge attribute that may be the weight.
type weightColumn struct {
	name      string
	otherwise string // the value for an edge without one
	weights   []float64
	given     int
	numbers   int
	nulls     int
	err       error // the first bad value: a fault only if the column is chosen
}

func (d *Document) candidate(name string) *weightColumn {
	for i := range d.candidates {
		if strings.EqualFold(d.candidates[i].name, name) {
			return &d.candidates[i]
		}
	}
	return nil
}

// weigh gives a value to the edge that is appended next.
func (d *Document) weigh(column *weightColumn, a attribute) {
	weight, err := d.ParseWeight(a.value, 0)
	if err != nil && column.err == nil {
		column.err = d.Faultf(load.Line{Number: a.line}, "%v", err)
	}
	if len(column.weights) > len(d.edges) {
		if column.weights[len(d.edges)] != weight && column.err == nil {
			column.err = d.Faultf(load.Line{Number: a.line, Text: a.value}, "the edge has several weights; keep one, or ignore them with --unweighted")
		}
		return
	}
	column.weights = append(load.Padded(column.weights, len(d.edges)), weight)
	column.given++
	if a.value == null {
		column.nulls++
	} else if numeral.MayBeWeight(a.value) {
		column.numbers++
	}
}

func (d *Document) chooseWeights() ([]float64, error) {
	for i, column := range d.candidates {
		if column.given == column.nulls || i > 0 && column.numbers == 0 {
			continue
		}
		if i > 0 {
			d.Notef("the edge attribute %q was taken as the weight; --unweighted ignores it, and --weight picks another", column.name)
		}
		if column.given < len(d.edges) && d.Format != "gexf" { // which defines the default
			d.Notef("%s without a weight given weight 1", load.Counted(len(d.edges)-column.given, "edge"))
		}
		return load.Padded(column.weights, len(d.edges)), column.err
	}
	if d.Weight != "" {
		return nil, d.Faultf(load.Line{}, "--weight: no edge has the attribute %s; check its spelling", table.Quote(d.Weight))
	}
	if d.passedOver != "" && !d.Unweighted {
		d.Notef("the edge attribute %s holds numbers but was not taken as the weight; --weight picks it", table.Quote(d.passedOver))
	}
	return nil, nil
}

// setEdgeDefault gives an attribute's value for the edges that lack it.
func (d *Document) setEdgeDefault(name, value string) {
	if d.isTag(name) {
		d.tagDefaults = append(d.tagDefaults, attribute{name: name, value: value})
	}
	if column := d.candidate(name); column != nil && value != "" && (column.otherwise == "" || name == column.name) {
		column.otherwise = value
	}
}

// outranked reports whether a matches the column only in another case, while another attribute matches exactly.
func (c *weightColumn) outranked(a attribute, all []attribute) bool {
	return a.name != c.name && slices.ContainsFunc(all, func(b attribute) bool { return b.name == c.name && b.value != "" })
}
