package markup

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/jsonwalk"
)

// JSONSignature tells JSON from a table whose first name is, say, [deleted].
var JSONSignature = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)

// nodeLink reads node-link JSON: networkx's and d3's, and its kin from
// Cytoscape, graphology, vis.js and the JSON Graph Format.
type nodeLink struct {
	*Document
	nodeList, edgeList *jsonwalk.Walker // where they start, or nil
	declared           load.Direction
	byLabel            bool
	fields             []attribute // of the present node or edge
}

// ReadJSON reads an object with lists of nodes and of links, or a list of links alone.
func ReadJSON(r *load.Job) error {
	text, err := jsonwalk.Read(r.Ctx, r.Input)
	if err != nil {
		return err
	}
	r.Legacy = text.Legacy
	n := &nodeLink{Document: NewDocument(r)}
	if text.Peek() == '[' {
		n.edgeList = text
	} else {
		n.findLists(text)
	}
	if n.edgeList == nil {
		return cmp.Or(text.Fault(r.Input), r.Faultf(load.Line{}, `this JSON has no list named "links" or "edges"; `+
			"save the graph as node-link JSON, as networkx's node_link_data does, or export the edges as CSV"))
	}
	if err := n.readNodes(); err != nil {
		return err
	}
	if err := n.readEdges(); err != nil {
		return err
	}
	return n.Finish(n.byLabel)
}

// findLists passes over an object, and over those in it that other tools wrap a graph in.
func (n *nodeLink) findLists(w *jsonwalk.Walker) {
	for entered := w.Enter('{'); entered && w.More(); {
		key := w.Scalar()
		start := *w
		switch {
		case (key == "nodes" || key == "vertices") && w.Nested():
			n.nodeList = &start
		case (key == "links" || key == "edges") && w.Peek() == '[':
			n.edgeList = &start
		case (key == "graph" || key == "elements" || key == "options") && w.Peek() == '{':
			inner := *n
			inner.findLists(w)
			if n.declared = cmp.Or(n.declared, inner.declared); n.edgeList == nil && inner.edgeList != nil {
				n.nodeList, n.edgeList = cmp.Or(inner.nodeList, n.nodeList), inner.edgeList
				n.byLabel = key == "elements" // Cytoscape makes its ids up
			}
			continue
		case (key == "directed" || key == "type") && !w.Nested():
			n.declared = directionOf(start.Scalar(), n.declared)
		}
		w.Skip()
	}
}

// readFields appends the plain values of the object that w has entered, and of those that hold its attributes.
func (n *nodeLink) readFields(w *jsonwalk.Walker) {
	for w.More() {
		switch key, line := w.Scalar(), w.Line(); {
		case slices.Contains([]string{"id", "source", "target"}, key):
			n.fields = append(n.fields, attribute{name: key, value: readID(w), line: line})
		case !w.Nested():
			n.fields = append(n.fields, attribute{name: key, value: w.Scalar(), line: line})
		case slices.Contains([]string{"data", "attributes", "metadata"}, key) && w.Enter('{'):
			n.readFields(w)
		case n.candidate(key) != nil:
			w.Scalar() // a weight that is a list stops the walk
		default:
			w.Skip()
		}
	}
}

// readID reads a name. A list is one of networkx's tuples, and an object is a
// whole node, as d3 leaves it in a link after a simulation.
func readID(w *jsonwalk.Walker) string {
	var parts []string
	switch {
	case w.Enter('['):
		for w.More() {
			parts = append(parts, readID(w))
		}
		return "(" + strings.Join(parts, ", ") + ")"
	case w.Enter('{'):
		var id, index string
		for w.More() {
			switch w.Scalar() {
			case "id":
				id = readID(w)
			case "index":
				index = w.Scalar()
			default:
				w.Skip()
			}
		}
		return cmp.Or(id, index)
	}
	return w.Scalar()
}

// take removes and returns the first field with the first of the names that there is.
func (n *nodeLink) take(names ...string) string {
	for _, name := range names {
		if at := slices.IndexFunc(n.fields, func(a attribute) bool { return a.name == name }); at >= 0 {
			value := n.fields[at].value
			n.fields = slices.Delete(n.fields, at, at+1)
			return value
		}
	}
	return ""
}

func (n *nodeLink) readNodes() error {
	w := n.nodeList
	if w == nil {
		return nil
	}
	keyed := w.Enter('{')
	for w.Enter('['); w.More(); {
		id, line := "", w.Line()
		if n.fields = n.fields[:0]; keyed {
			id = w.Scalar()
		}
		if w.Enter('{') {
			n.readFields(w)
		} else if bare := readID(w); !keyed {
			id = bare
		}
		if w.Err != nil {
			break
		}
		if id = cmp.Or(id, n.take("id", "key")); id == "" { // as in d3's older files, whose links count the nodes
			id, n.byLabel = strconv.Itoa(len(n.nodes)), true
		}
		number, err := n.AddNode(id, line)
		if err != nil {
			return err
		}
		if err := n.DescribeNode(number, n.fields); err != nil {
			return err
		}
	}
	return w.Fault(n.Input)
}

// eachEdge visits the edges from the first, with their other values in fields.
func (n *nodeLink) eachEdge(visit func(source, target string, line int) error) error {
	w := *n.edgeList
	for w.Enter('['); w.More(); {
		line := w.Line()
		if n.fields = n.fields[:0]; !w.Enter('{') {
			return n.Faultf(load.Line{Number: line}, `an edge must be an object with a "source" and a "target"; write the edges so, or export them as CSV`)
		}
		if n.readFields(&w); w.Err != nil {
			break
		}
		if err := visit(n.take("source", "from", "src"), n.take("target", "to", "dst"), line); err != nil {
			return err
		}
	}
	return w.Fault(n.Input)
}

// chooseEnds returns the ids that the edges' ends stand for. They are ids unless
// some are not: then all may be positions in the list of nodes, or labels.
func (n *nodeLink) chooseEnds() (idOf func(end string) string, err error) {
	labelled := map[string]string{}
	for _, node := range n.nodes {
		if _, taken := labelled[node.label]; taken {
			labelled[node.label] = ""
		} else if node.label != "" {
			labelled[node.label] = node.id
		}
	}
	positioned := func(end string) string {
		if position, err := strconv.Atoi(end); err == nil && position >= 0 && position < len(n.nodes) {
			return n.nodes[position].id
		}
		return ""
	}
	areIDs, arePositions, areLabels := true, true, true
	err = n.eachEdge(func(source, target string, _ int) error {
		for _, end := range [...]string{source, target} {
			_, known := n.nodeOf[end]
			areIDs, arePositions, areLabels = areIDs && known, arePositions && positioned(end) != "", areLabels && labelled[end] != ""
		}
		return nil
	})
	switch {
	case areIDs:
	case areLabels:
		return func(end string) string { return labelled[end] }, err
	case arePositions:
		n.Notef("the ends of the links are not the nodes' ids, and were taken as positions in the list of nodes")
		return positioned, err
	}
	return func(end string) string { return end }, err
}

func (n *nodeLink) readEdges() error {
	idOf, err := n.chooseEnds()
	if err != nil {
		return err
	}
	err = n.eachEdge(func(source, target string, line int) error {
		declared := directionOf(n.take("directed"), n.declared)
		if n.take("undirected") == "true" {
			declared = load.Undirected
		}
		n.take("key")   // networkx's number for a parallel edge is no weight,
		n.take("index") // and nor is d3's for any edge
		return n.AddEdge(idOf(source), idOf(target), declared, n.fields, line)
	})
	for i := range n.nodes {
		n.nodes[i].declared = n.nodes[i].declared || n.nodeList == nil
	}
	return err
}
