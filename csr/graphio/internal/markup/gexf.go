package markup

import (
	"cmp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
)

// gexfFile reads GEXF 1.1 to 1.3. Hierarchies are flattened, and spells are ignored.
type gexfFile struct {
	xmlFile
	edgeType               load.Direction
	nodeTitles, edgeTitles map[string]string // of attributes, by id
}

// ReadGEXF reads the first graph of a GEXF file.
func ReadGEXF(r *load.Job) error {
	g := &gexfFile{nodeTitles: map[string]string{}, edgeTitles: map[string]string{}}
	err := g.parse(r, "gexf", func(e element) error {
		if e.is("graph") {
			if g.graphs++; g.graphs == 1 {
				g.edgeType = directionOf(e.get("defaultedgetype"), load.Undirected)
				return g.children(g.part)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return g.Finish(false)
}

// part reads a child of the graph, or of a node that holds other nodes.
func (g *gexfFile) part(e element) error {
	switch e.Name.Local {
	case "attributes":
		ofEdges := e.get("class") == "edge"
		return g.children(func(e element) error { return g.declare(e, ofEdges) })
	case "nodes", "edges":
		return g.children(g.part)
	case "node":
		return g.node(e)
	case "edge":
		return g.edge(e)
	}
	return nil
}

func (g *gexfFile) declare(e element, ofEdges bool) error {
	id, title := e.get("id"), e.get("title")
	if id == "weight" && strings.EqualFold(title, id) { // Gephi's title is "Weight"
		title = id
	}
	value, err := g.defaultValue()
	if ofEdges {
		g.edgeTitles[id] = title
		g.setEdgeDefault(title, value)
	} else {
		g.nodeTitles[id] = title
		g.setNodeDefault(title, value)
	}
	return err
}

// values reads the children of a node or an edge: its attributes, and any nodes inside it.
func (g *gexfFile) values(titles map[string]string) (attributes []attribute, err error) {
	err = g.children(func(e element) error {
		if !e.is("attvalues") {
			return g.part(e)
		}
		return g.children(func(e element) error {
			id := cmp.Or(e.get("for"), e.get("id"))
			attributes = append(attributes, attribute{cmp.Or(titles[id], id), e.get("value"), e.line})
			return nil
		})
	})
	return attributes, err
}

func (g *gexfFile) node(e element) error {
	number, err := g.AddNode(e.get("id"), e.line)
	if err != nil {
		return err
	}
	attributes, err := g.values(g.nodeTitles)
	return cmp.Or(err, g.DescribeNode(number, attributes))
}

func (g *gexfFile) edge(e element) error {
	attributes, err := g.values(g.edgeTitles)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(attributes, func(a attribute) bool { return a.name == "weight" }) { // a dynamic weight outranks the static one
		attributes = append(attributes, attribute{"weight", e.get("weight"), e.line})
	}
	for _, a := range e.Attr {
		if g.isTag(a.Name.Local) { // such as kind, label, start or timestamp
			attributes = append(attributes, attribute{a.Name.Local, a.Value, e.line})
		}
	}
	return g.AddEdge(e.get("source"), e.get("target"), directionOf(e.get("type"), g.edgeType), attributes, e.line)
}
