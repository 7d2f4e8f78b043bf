package markup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// gmlFile reads GML: lists of keys and values, where a value is a number, a
// string or a list in brackets.
type gmlFile struct {
	*Document
	lines      load.LineReader
	rest       string         // of the present line
	key        string         // the last one, in its own case
	directed   load.Direction // of edges that do not state their own
	attributes []attribute
}

// gmlToken is a word, a bracket or a string. The zero value is the end of the file.
type gmlToken struct {
	text   string
	quoted bool
}

var gmlOpen, gmlClose = gmlToken{text: "["}, gmlToken{text: "]"}

// ReadGML reads the first graph of a GML file.
func ReadGML(r *load.Job) error {
	g := &gmlFile{Document: NewDocument(r), lines: load.LineReader{Job: r}, directed: load.Undirected}
	graphs := 0
	err := g.list(0, func(key string, value gmlToken) error {
		if value != gmlOpen {
			return nil
		}
		switch key {
		case "node", "edge":
			return g.lines.Errorf(`%q is out of place here; is there a "]" too many above?`, key)
		case "graph":
			if graphs++; graphs == 1 {
				return g.list(1, g.graphEntry)
			}
		}
		return g.skip(1)
	})
	switch {
	case err != nil:
		return err
	case graphs == 0:
		return r.Faultf(load.Line{}, `the file has no "graph [ ... ]"; is it GML? --format names another format`)
	case graphs > 1:
		r.Notef("the file holds %d graphs; only the first was read", graphs)
	}
	for i := range g.directions {
		g.directions[i] = cmp.Or(g.directions[i], g.directed)
	}
	return g.Finish(true)
}

// list visits the entries up to the closing bracket, or at depth 0 the end of
// the file. visit must consume a value that opens a list.
func (g *gmlFile) list(depth int, visit func(key string, value gmlToken) error) error {
	if depth > maxNesting {
		return g.lines.Errorf("lists are nested past the limit of %d", maxNesting)
	}
	for {
		key, err := g.token()
		if err != nil || key == gmlClose && depth > 0 || key == (gmlToken{}) && depth == 0 {
			return err
		}
		value, err := g.token()
		switch {
		case err != nil:
			return err
		case key == gmlToken{} || value == gmlToken{} && key != gmlClose:
			return g.lines.Missing(`its last "]"`)
		case key.quoted || key == gmlOpen || key == gmlClose || table.IsNumber(key.text) || value == gmlClose:
			return g.lines.Errorf("expected a key and its value at %s; check the brackets and quotes", table.Quote(key.text))
		}
		g.key = key.text
		if err := visit(strings.ToLower(key.text), value); err != nil {
			return err
		}
	}
}

func (g *gmlFile) skip(depth int) error {
	return g.list(depth, func(_ string, value gmlToken) error {
		if value == gmlOpen {
			return g.skip(depth + 1)
		}
		return nil
	})
}

func (g *gmlFile) graphEntry(key string, value gmlToken) error {
	switch {
	case key == "directed" && value.text == "0":
		g.directed = load.Undirected
	case key == "directed" && value != gmlOpen:
		g.directed = load.Directed
	case value != gmlOpen:
	case key == "node":
		return g.node()
	case key == "edge":
		return g.edge()
	default:
		return g.skip(2)
	}
	return nil
}

// record reads the plain values of a node or an edge into attributes, but for those of two keys, which it returns.
func (g *gmlFile) record(firstKey, secondKey string) (first, second string, err error) {
	g.attributes = g.attributes[:0]
	err = g.list(2, func(key string, value gmlToken) error {
		switch {
		case value == gmlOpen && (key == "node" || key == "edge"), key == firstKey && first != "", key == secondKey && second != "":
			return g.lines.Errorf(`%q is out of place here; is a "]" missing above?`, key)
		case value == gmlOpen:
			return g.skip(3)
		case key == firstKey:
			first = value.text
		case key == secondKey:
			second = value.text
		default:
			g.attributes = append(g.attributes, attribute{g.key, value.text, g.lines.Number})
		}
		return nil
	})
	return first, second, err
}

func (g *gmlFile) node() error {
	at := g.lines.Number
	id, label, err := g.record("id", "label")
	if err != nil {
		return err
	}
	if id == "" { // a node without edges may lack an id
		id = fmt.Sprint("unnamed ", len(g.nodes)+1)
	}
	number, err := g.AddNode(id, at)
	if err != nil {
		return err
	}
	if label == "" {
		return g.DescribeNode(number, g.attributes)
	}
	err = g.DescribeNode(number, slices.Insert(g.attributes, 0, attribute{"label", label, at}))
	g.nodes[number].label = strings.Clone(label) // here it outranks a name
	return err
}

func (g *gmlFile) edge() error {
	at := g.lines.Number
	source, target, err := g.record("source", "target")
	if err != nil {
		return err
	}
	declared := load.Unstated
	if i := slices.IndexFunc(g.attributes, func(a attribute) bool { return strings.EqualFold(a.name, "directed") }); i >= 0 { // as Gephi writes
		declared = directionOf(g.attributes[i].value, declared)
		g.attributes = slices.Delete(g.attributes, i, i+1)
	}
	return g.AddEdge(source, target, declared, g.attributes, at)
}

func (g *gmlFile) token() (gmlToken, error) {
	for g.rest = strings.TrimLeft(g.rest, " \t"); g.rest == "" || g.rest[0] == '#' || g.rest == "\x1a"; g.rest = strings.TrimLeft(g.lines.Text, " \t") {
		if !g.lines.Next() {
			g.rest = ""
			return gmlToken{}, g.lines.Err
		}
	}
	if g.rest[0] == '"' {
		return g.quoted()
	}
	end := strings.IndexAny(g.rest, " \t[]\"")
	if end < 0 {
		end = len(g.rest)
	}
	end = max(end, 1)
	token := gmlToken{text: g.rest[:end]}
	g.rest = g.rest[end:]
	return token, nil
}

// quoted reads a string, which may span lines and writes special characters as HTML does.
func (g *gmlFile) quoted() (gmlToken, error) {
	opening := g.lines.Line
	var earlier strings.Builder
	text, rest, closed := strings.Cut(g.rest[1:], `"`)
	for ; !closed; text, rest, closed = strings.Cut(g.lines.Text, `"`) {
		if earlier.WriteString(text + "\n"); earlier.Len() > table.MaxRow || !g.lines.Next() {
			if g.lines.Err != nil {
				return gmlToken{}, g.lines.Err
			}
			return gmlToken{}, g.Faultf(opening, "a quote is not closed; close it, and write one inside a string as &quot;")
		}
	}
	text, changed := table.ToUTF8(earlier.String() + text)
	g.rest, g.Legacy = rest, g.Legacy || changed
	return gmlToken{load.Unescape(text), true}, nil
}
