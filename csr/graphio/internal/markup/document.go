// Package markup reads and writes the formats whose nodes and edges are records
// with attributes: GML, GraphML and GEXF. It also reads node-link JSON.
package markup

import (
	"cmp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/files/table"
)

// maxNesting is the deepest that lists or elements may lie inside each other.
const maxNesting = 100

// Document collects the nodes and edges of GML, GraphML or GEXF, where an edge
// may come before its ends, and any attribute may turn out to be the weight.
type Document struct {
	*load.Job
	nodeOf     map[string]uint32
	nodes      []node
	edges      []csr.Edge
	directions []load.Direction
	dropped    int  // edges that lack an end
	hasTimes   bool // some edge has had a time

	candidates []weightColumn // the surest first
	passedOver string         // a numeric edge attribute that is no candidate

	tagDefaults    []attribute // of the layer and the time
	nodeDefaults   []attribute
	nodeAttributes []string // the first names met, for a message
}

type node struct {
	id, label, side string
	value           string // of the attribute that the options ask for
	line            int
	declared        bool
}

// attribute is a value of the node or edge being read.
type attribute struct {
	name, value string
	line        int
}

// NewDocument returns a document without nodes.
func NewDocument(r *load.Job) *Document {
	d := &Document{Job: r, nodeOf: map[string]uint32{}}
	if r.Weight != "" {
		d.candidates = []weightColumn{{name: r.Weight}}
	} else if !r.Unweighted {
		d.candidates = []weightColumn{{name: "weight"}, {name: "value"}}
	}
	return d
}

// mention returns the node with an id, which need not be declared yet.
func (d *Document) mention(id string, at int) (uint32, error) {
	if len(id) > load.MaxName {
		return 0, d.Faultf(load.Line{Number: at, Text: id}, "%v", load.ErrLongName)
	}
	number, known := d.nodeOf[id]
	if !known {
		id, number = strings.Clone(id), uint32(len(d.nodes))
		d.nodeOf[id] = number
		d.nodes = append(d.nodes, node{id: id, line: at})
	}
	return number, nil
}

// AddNode declares the node on line at, and returns its number.
func (d *Document) AddNode(id string, at int) (uint32, error) {
	if id == "" {
		return 0, d.Faultf(load.Line{Number: at}, "a node has no id; give it one")
	}
	number, err := d.mention(id, at)
	if err != nil {
		return 0, err
	} else if d.nodes[number].declared {
		return 0, d.Faultf(load.Line{Number: at, Text: id}, "the node on line %d has this id too; give each its own", d.nodes[number].line)
	}
	d.nodes[number].declared, d.nodes[number].line = true, at
	return number, nil
}

// setNodeDefault gives an attribute's value for the nodes that lack it. A name has no default.
// Only the defaults that [Document.DescribeNode] uses are kept, since each costs time at every node.
func (d *Document) setNodeDefault(name, value string) {
	isOneOf := func(names ...string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
	}
	if value == "" || isOneOf("name", "label") {
		return
	}
	d.listAttribute(name)
	if isOneOf("bipartite", "side", "type", d.Attribute) && !slices.ContainsFunc(d.nodeDefaults, func(a attribute) bool { return a.name == name }) {
		d.nodeDefaults = append(d.nodeDefaults, attribute{name: name, value: value})
	}
}

// DescribeNode keeps a node's label, the side that networkx and igraph mark,
// and the attribute that the options ask for.
func (d *Document) DescribeNode(number uint32, attributes []attribute) error {
	n := &d.nodes[number]
	for _, fallback := range d.nodeDefaults {
		if !slices.ContainsFunc(attributes, func(a attribute) bool { return a.name == fallback.name }) {
			attributes = append(attributes, fallback)
		}
	}
	if d.Attribute != "" {
		d.keepValue(n, attributes)
	}
	for _, a := range attributes {
		switch strings.ToLower(a.name) {
		case "name", "label":
			if len(a.value) > load.MaxName {
				return d.Faultf(load.Line{Number: a.line, Text: a.value}, "%v", load.ErrLongName)
			} else if n.label == "" || strings.EqualFold(a.name, "name") {
				n.label = strings.Clone(a.value)
			}
		case "bipartite", "side":
			n.side = strings.Clone(strings.TrimSpace(a.value))
		case "type":
			n.side = cmp.Or(n.side, strings.Clone(strings.TrimSpace(a.value)))
		}
	}
	return nil
}

// listedAttributes is how many names of attributes a message shows.
const listedAttributes = 20

func (d *Document) keepValue(n *node, attributes []attribute) {
	for _, a := range attributes {
		if a.name == d.Attribute || n.value == "" && strings.EqualFold(a.name, d.Attribute) {
			n.value = strings.Clone(strings.TrimSpace(a.value))
		}
		d.listAttribute(a.name)
	}
}

func (d *Document) listAttribute(name string) {
	if len(d.nodeAttributes) < listedAttributes && !slices.Contains(d.nodeAttributes, name) {
		d.nodeAttributes = append(d.nodeAttributes, strings.Clone(name))
	}
}

// collectValues hands the job the attribute that the options ask for.
func (d *Document) collectValues() error {
	if d.Attribute == "" {
		return nil
	}
	for _, n := range d.nodes {
		d.Values = append(d.Values, n.value)
	}
	if !slices.ContainsFunc(d.Values, func(value string) bool { return value != "" }) {
		return d.Faultf(load.Line{}, "no vertex has the attribute %s; the file has %q", table.Quote(d.Attribute), d.nodeAttributes)
	}
	return nil
}

// AddEdge adds the edge on line at between two ids, which need not be declared yet.
func (d *Document) AddEdge(source, target string, declared load.Direction, attributes []attribute, at int) error {
	if source == "" || target == "" {
		return d.dropEdge(source+target, at)
	}
	from, fromErr := d.mention(source, at)
	to, toErr := d.mention(target, at)
	if err := d.tag(attributes, at); err != nil {
		return err
	}
	for _, a := range attributes {
		if d.isTag(a.name) {
			continue
		}
		a.value = strings.TrimSpace(a.value)
		if column := d.candidate(a.name); column != nil && a.value != "" {
			if !column.outranked(a, attributes) {
				d.weigh(column, a)
			}
		} else if d.passedOver == "" && !identifiesEdge(a.name) && table.IsNumber(a.value) {
			d.passedOver = strings.Clone(a.name)
		}
	}
	for i := range d.candidates {
		if column := &d.candidates[i]; column.otherwise != "" && len(column.weights) <= len(d.edges) {
			d.weigh(column, attribute{column.name, column.otherwise, at})
		}
	}
	d.edges, d.directions = append(d.edges, csr.Edge{From: from, To: to}), append(d.directions, declared)
	return cmp.Or(fromErr, toErr)
}

// identifiesEdge reports whether an attribute's numbers name edges, as networkx's key and d3's index do, and so are no weights.
func identifiesEdge(name string) bool {
	name = strings.ToLower(name)
	return name == "label" || name == "key" || name == "index" || strings.HasSuffix(name, "id")
}

// dropEdge passes over an edge that lacks an end, if the options allow it, and keeps any other end as a vertex.
func (d *Document) dropEdge(otherEnd string, at int) (err error) {
	if !d.DropMissing {
		return d.Faultf(load.Line{Number: at}, "an edge needs a source and a target, and one is missing; complete it, or pass over such edges with --missing drop")
	}
	d.dropped++
	if otherEnd != "" {
		_, err = d.mention(otherEnd, at)
	}
	return err
}

// chooseNames returns the ids, or if byLabel the labels where they tell all nodes apart.
func (d *Document) chooseNames(byLabel bool) []string {
	ids, labels := make([]string, len(d.nodes)), make([]string, len(d.nodes))
	for i, n := range d.nodes {
		ids[i], labels[i] = n.id, cmp.Or(n.label, n.id)
	}
	if !byLabel {
		return ids
	}
	if label, found := naming.Repeated(labels); found {
		d.Notef("several nodes have the label %s, so all are named by their ids", table.Quote(label))
		return ids
	}
	return labels
}

// chooseSides returns the marked sides, if they were asked for and every node has one.
func (d *Document) chooseSides() (sides []uint8) {
	if !d.Bipartite {
		return nil
	}
	for _, n := range d.nodes {
		side := slices.Index([]string{"0", "1", "false", "true"}, strings.ToLower(n.side))
		if side < 0 {
			return nil
		}
		sides = append(sides, uint8(side%2))
	}
	return sides
}

// Finish hands the graph to the job. byLabel prefers labels to ids as names.
func (d *Document) Finish(byLabel bool) error {
	if at := slices.IndexFunc(d.nodes, func(n node) bool { return !n.declared }); at >= 0 {
		return d.Faultf(load.Line{Number: d.nodes[at].line, Text: d.nodes[at].id}, "an edge ends at this id, but no node has it; add the node, or mend the edge")
	}
	if d.dropped > 0 && len(d.edges) == 0 {
		return d.Faultf(load.Line{}, "no edge has both a source and a target; name its ends so, or export the edges as CSV")
	} else if d.dropped > 0 {
		d.Notef("%s with a missing end left out; an end that is there remains a vertex", load.Counted(d.dropped, "edge"))
	}
	weights, err := d.chooseWeights()
	if err = cmp.Or(err, d.collectValues()); err != nil {
		return err
	}
	sides := d.chooseSides()
	var batches [load.Directed + 1]csr.Batch
	if d.Tagged() && len(d.edges) > 0 { // one batch keeps the edges in step with their tags
		d.directions = slices.Repeat([]load.Direction{slices.Max(d.directions)}, len(d.edges))
	}
	for i, edge := range d.edges {
		if sides != nil && sides[edge.From] == sides[edge.To] {
			return d.Faultf(load.Line{}, "the edge from %s to %s stays on one side; mend it, or leave out --bipartite",
				table.Quote(d.nodes[edge.From].id), table.Quote(d.nodes[edge.To].id))
		}
		batch := &batches[d.directions[i]]
		if batch.Edges = append(batch.Edges, edge); weights != nil {
			batch.Weights = append(batch.Weights, weights[i])
		}
	}
	return d.AddNamed(d.chooseNames(byLabel), sides, batches)
}
