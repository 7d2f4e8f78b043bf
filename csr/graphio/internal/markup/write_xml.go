package markup

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr/graphio/internal/emit"
	"github.com/plouvain/plouvain/internal/files/table"
)

// SideAttribute is networkx's name for the side of a vertex.
const SideAttribute = "bipartite"

// vertexAttributes returns the caller's attributes, and the sides if there are any.
func vertexAttributes(w *emit.Writer) []emit.Attribute {
	if w.Graph.Sides() == nil {
		return w.Attributes
	}
	sides := make([]uint32, w.Graph.Vertices())
	for v, side := range w.Graph.Sides() {
		sides[v] = uint32(side)
	}
	return append(slices.Clip(w.Attributes), emit.Attribute{Name: SideAttribute, Integers: sides})
}

// xmlIdentifier returns the function that prints a node's id. That is its name,
// by which networkx and Cytoscape will know it, unless names are empty or repeat.
func xmlIdentifier(w *emit.Writer) (id func(p *emit.Page, v int) *emit.Page, named bool, err error) {
	if err := w.RequireNames(FitsXML, "GML, TSV or .plv"); err != nil {
		return nil, false, err
	}
	empty, _ := w.FindNames(func(name []byte, _ int) bool { return len(name) == 0 })
	if empty == 0 && (w.NamesRise() || !w.NamesRepeat(false)) {
		return func(p *emit.Page, v int) *emit.Page { return p.Name(v, escapeXML) }, true, nil
	}
	w.Notef("some names repeat or are empty, so the ids are n0, n1, ... and the names are in the labels")
	return func(p *emit.Page, v int) *emit.Page { return p.Text("n").Integer(v) }, false, nil
}

const xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// WriteGraphML writes GraphML.
func WriteGraphML(w *emit.Writer) error {
	id, named, err := xmlIdentifier(w)
	if err != nil {
		return err
	}
	if count, first := w.FindNames(func(name []byte, _ int) bool { return !isNameToken(name) }); named && count > 0 {
		w.Notef("GraphML's schema allows no spaces or signs in an id such as %s; networkx and igraph accept them, "+
			"and for a reader that validates, write GEXF or GML", table.Quote(w.Graph.Name(first)))
	}
	attributes := vertexAttributes(w)
	w.Printf(xmlDeclaration + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n")
	const key = `  <key id="%s%v" for="%s" attr.name="%s" attr.type="%s"/>` + "\n"
	for i, a := range attributes {
		w.Printf(key, "a", i, "node", escapeXML(nil, []byte(a.Name)), emit.When(a.Values == nil, "int", "double"))
	}
	if !named {
		w.Printf(key, "label", "", "node", "label", "string")
	}
	if w.Graph.Weighted() {
		w.Printf(key, "weight", "", "edge", "weight", "double")
	}
	w.Printf(`  <graph edgedefault="%s">`+"\n", emit.When(w.Graph.Directed(), "directed", "undirected"))
	w.PrintVertices(func(p *emit.Page, v int) {
		id(p.Text(`    <node id="`), v).Text(`">`)
		if !named {
			p.Text(`<data key="label">`).Name(v, escapeXML).Text("</data>")
		}
		for i, a := range attributes {
			p.Text(`<data key="a`).Integer(i).Text(`">`).Number(a.At(v)).Text("</data>")
		}
		p.Text("</node>\n")
	})
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		id(p.Text(`    <edge source="`), from)
		id(p.Text(`" target="`), to)
		if w.Graph.Weighted() {
			p.Text(`"><data key="weight">`).Number(weight).Text("</data></edge>\n")
		} else {
			p.Text("\"/>\n")
		}
	})
	w.Printf("  </graph>\n</graphml>\n")
	return nil
}

// WriteGEXF writes version 1.2, the latest that both Gephi and networkx read.
func WriteGEXF(w *emit.Writer) error {
	id, _, err := xmlIdentifier(w)
	if err != nil {
		return err
	}
	attributes := vertexAttributes(w)
	w.Printf(xmlDeclaration + `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">` + "\n")
	w.Printf(`  <graph mode="static" defaultedgetype="%s">`+"\n", emit.When(w.Graph.Directed(), "directed", "undirected"))
	if len(attributes) > 0 {
		w.Printf(`    <attributes class="node">` + "\n")
		for _, a := range attributes {
			w.Printf(`      <attribute id="%s" title="%[1]s" type="%s"/>`+"\n",
				escapeXML(nil, []byte(a.Name)), emit.When(a.Values == nil, "integer", "double"))
		}
		w.Printf("    </attributes>\n")
	}
	w.Printf("    <nodes>\n")
	w.PrintVertices(func(p *emit.Page, v int) {
		id(p.Text(`      <node id="`), v).Text(`" label="`).Name(v, escapeXML).Text(`">`)
		for i, a := range attributes {
			p.Text(emit.When(i == 0, "<attvalues>", "")).Text(`<attvalue for="`)
			p.Bytes = escapeXML(p.Bytes, []byte(a.Name))
			p.Text(`" value="`).Number(a.At(v)).Text(`"/>`).Text(emit.When(i == len(attributes)-1, "</attvalues>", ""))
		}
		p.Text("</node>\n")
	})
	w.Printf("    </nodes>\n    <edges>\n")
	w.PrintEdges(func(p *emit.Page, from, to int, weight float64) {
		p.Text(`      <edge id="`).Integer(from).Text("-").Integer(to)
		id(p.Text(`" source="`), from)
		id(p.Text(`" target="`), to)
		if w.Graph.Weighted() {
			p.Text(`" weight="`).Number(weight)
		}
		p.Text("\"/>\n")
	})
	w.Printf("    </edges>\n  </graph>\n</gexf>\n")
	return nil
}

// FitsXML is false of the characters that XML 1.0 forbids even when escaped.
func FitsXML(text []byte) bool {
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

// isNameToken reports whether name is an NMTOKEN of XML.
func isNameToken(name []byte) bool {
	return !bytes.ContainsFunc(name, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("._-:·", r)
	})
}
