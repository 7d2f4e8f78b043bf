package markup

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
)

// graphMLFile reads GraphML. Nested graphs are flattened, and ports are ignored.
type graphMLFile struct {
	xmlFile
	keys        map[string]string // the names of attributes, by id
	drawnLabels bool              // some node has a label of yEd's
}

// ReadGraphML reads the first graph of a GraphML file.
func ReadGraphML(r *load.Job) error {
	g := &graphMLFile{keys: map[string]string{}}
	err := g.parse(r, "graphml", func(e element) error {
		if e.is("key") {
			return g.key(e)
		}
		if e.is("graph") {
			if g.graphs++; g.graphs == 1 {
				return g.graph(e)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// Ids are the names, unless they are the n0, n1, ... that igraph and yEd make up.
	byLabel := !slices.ContainsFunc(g.nodes, func(n node) bool { return !madeUpID.MatchString(n.id) })
	if g.drawnLabels && !byLabel {
		r.Notef("the vertices are named by their ids, not by the labels that yEd draws")
	}
	return g.Finish(byLabel)
}

var madeUpID = regexp.MustCompile(`^n\d+(::n\d+)*$`)

func (g *graphMLFile) key(e element) error {
	name := cmp.Or(e.get("attr.name"), e.get("id"))
	g.keys[e.get("id")] = name
	value, err := g.defaultValue()
	domain := cmp.Or(e.get("for"), "all")
	if domain == "edge" || domain == "all" {
		g.setEdgeDefault(name, value)
	}
	if domain == "node" || domain == "all" {
		g.setNodeDefault(name, value)
	}
	return err
}

func (g *graphMLFile) graph(e element) error {
	declared := directionOf(e.get("edgedefault"), load.Unstated)
	return g.children(func(e element) error {
		switch {
		case e.is("node"):
			return g.node(e)
		case e.is("edge"):
			return g.edge(e, directionOf(e.get("directed"), declared))
		case e.is("hyperedge"), e.is("locator"):
			return g.Faultf(load.Line{Number: e.line, Text: "<" + e.Name.Local + ">"}, "only plain edges in this file can be read; write it as such")
		}
		return nil
	})
}

// data reads the children of a node or an edge: its attributes, and any graph inside it.
func (g *graphMLFile) data() (attributes []attribute, err error) {
	var drawn attribute
	err = g.children(func(e element) error {
		if e.is("graph") {
			return g.graph(e)
		} else if !e.is("data") {
			return nil
		}
		var value strings.Builder
		err := g.content(&value, func(drawing element) error { return g.findDrawnLabel(drawing, &drawn) })
		attributes = append(attributes, attribute{cmp.Or(g.keys[e.get("key")], e.get("key")), value.String(), e.line})
		return err
	})
	if drawn.value != "" {
		attributes, g.drawnLabels = append(attributes, drawn), true
	}
	return attributes, err
}

// findDrawnLabel looks inside one of yEd's drawings for the first label of a node.
func (g *graphMLFile) findDrawnLabel(e element, label *attribute) error {
	if !e.is("NodeLabel") || label.value != "" {
		return g.children(func(e element) error { return g.findDrawnLabel(e, label) })
	}
	text, err := g.text()
	*label = attribute{"label", strings.TrimSpace(text), e.line}
	return err
}

func (g *graphMLFile) node(e element) error {
	number, err := g.AddNode(e.get("id"), e.line)
	if err != nil {
		return err
	}
	attributes, err := g.data()
	return cmp.Or(err, g.DescribeNode(number, attributes))
}

func (g *graphMLFile) edge(e element, declared load.Direction) error {
	attributes, err := g.data()
	if err != nil {
		return err
	}
	attributes = append(attributes, attribute{"weight", e.get("weight"), e.line}) // not GraphML, but meant as a weight
	return g.AddEdge(e.get("source"), e.get("target"), declared, attributes, e.line)
}
