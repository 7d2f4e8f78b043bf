package graphio

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// sideAttribute is networkx's name for the side of a vertex.
const sideAttribute = "bipartite"

// vertexAttributes returns the caller's attributes, and the sides if there are any.
func (w *writer) vertexAttributes() []Attribute {
	if w.graph.Sides() == nil {
		return w.Attributes
	}
	sides := make([]uint32, w.graph.Vertices())
	for v, side := range w.graph.Sides() {
		sides[v] = uint32(side)
	}
	return append(slices.Clip(w.Attributes), Attribute{Name: sideAttribute, Integers: sides})
}

func (a Attribute) at(v int) float64 {
	if a.Values != nil {
		return a.Values[v]
	}
	return float64(a.Integers[v])
}

// xmlIdentifier returns the function that prints a node's id. That is its name,
// by which networkx and Cytoscape will know it, unless names are empty or repeat.
func (w *writer) xmlIdentifier() (id func(p *page, v int) *page, named bool, err error) {
	if err := w.requireNames(fitsXML, "GML, TSV or .plv"); err != nil {
		return nil, false, err
	}
	empty, _ := w.findNames(func(name []byte, _ int) bool { return len(name) == 0 })
	if empty == 0 && (w.namesRise() || !w.namesRepeat(false)) {
		return func(p *page, v int) *page { return p.name(v, escapeXML) }, true, nil
	}
	w.notef("some names repeat or are empty, so the ids are n0, n1, ... and the names are in the labels")
	return func(p *page, v int) *page { return p.text("n").integer(v) }, false, nil
}

const xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

func (w *writer) graphML() error {
	id, named, err := w.xmlIdentifier()
	if err != nil {
		return err
	}
	attributes := w.vertexAttributes()
	w.printf(xmlDeclaration + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n")
	const key = `  <key id="%s%v" for="%s" attr.name="%s" attr.type="%s"/>` + "\n"
	for i, a := range attributes {
		w.printf(key, "a", i, "node", escapeXML(nil, []byte(a.Name)), when(a.Values == nil, "int", "double"))
	}
	if !named {
		w.printf(key, "label", "", "node", "label", "string")
	}
	if w.graph.Weighted() {
		w.printf(key, "weight", "", "edge", "weight", "double")
	}
	w.printf(`  <graph edgedefault="%s">`+"\n", when(w.graph.Directed(), "directed", "undirected"))
	w.printVertices(func(p *page, v int) {
		id(p.text(`    <node id="`), v).text(`">`)
		if !named {
			p.text(`<data key="label">`).name(v, escapeXML).text("</data>")
		}
		for i, a := range attributes {
			p.text(`<data key="a`).integer(i).text(`">`).number(a.at(v)).text("</data>")
		}
		p.text("</node>\n")
	})
	w.printEdges(func(p *page, from, to int, weight float64) {
		id(p.text(`    <edge source="`), from)
		id(p.text(`" target="`), to)
		if w.graph.Weighted() {
			p.text(`"><data key="weight">`).number(weight).text("</data></edge>\n")
		} else {
			p.text("\"/>\n")
		}
	})
	w.printf("  </graph>\n</graphml>\n")
	return nil
}

// gexf writes version 1.2, the latest that both Gephi and networkx read.
func (w *writer) gexf() error {
	id, _, err := w.xmlIdentifier()
	if err != nil {
		return err
	}
	attributes := w.vertexAttributes()
	w.printf(xmlDeclaration + `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">` + "\n")
	w.printf(`  <graph mode="static" defaultedgetype="%s">`+"\n", when(w.graph.Directed(), "directed", "undirected"))
	if len(attributes) > 0 {
		w.printf(`    <attributes class="node">` + "\n")
		for _, a := range attributes {
			w.printf(`      <attribute id="%s" title="%[1]s" type="%s"/>`+"\n",
				escapeXML(nil, []byte(a.Name)), when(a.Values == nil, "integer", "double"))
		}
		w.printf("    </attributes>\n")
	}
	w.printf("    <nodes>\n")
	w.printVertices(func(p *page, v int) {
		id(p.text(`      <node id="`), v).text(`" label="`).name(v, escapeXML).text(`">`)
		for i, a := range attributes {
			p.text(when(i == 0, "<attvalues>", "")).text(`<attvalue for="`)
			p.bytes = escapeXML(p.bytes, []byte(a.Name))
			p.text(`" value="`).number(a.at(v)).text(`"/>`).text(when(i == len(attributes)-1, "</attvalues>", ""))
		}
		p.text("</node>\n")
	})
	w.printf("    </nodes>\n    <edges>\n")
	w.printEdges(func(p *page, from, to int, weight float64) {
		p.text(`      <edge id="`).integer(from).text("-").integer(to)
		id(p.text(`" source="`), from)
		id(p.text(`" target="`), to)
		if w.graph.Weighted() {
			p.text(`" weight="`).number(weight)
		}
		p.text("\"/>\n")
	})
	w.printf("    </edges>\n  </graph>\n</gexf>\n")
	return nil
}

// fitsXML is false of the characters that XML 1.0 forbids even when escaped.
func fitsXML(text []byte) bool {
	return utf8.Valid(text) && !bytes.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	})
}

// xmlEscapes covers white space too, which a parser would change in an attribute.
var xmlEscapes = [256]string{
	'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\t': "&#9;", '\n': "&#10;", '\r': "&#13;",
}

func escapeXML(dst, text []byte) []byte {
	for _, c := range text {
		if escape := xmlEscapes[c]; escape != "" {
			dst = append(dst, escape...)
		} else {
			dst = append(dst, c)
		}
	}
	return dst
}
