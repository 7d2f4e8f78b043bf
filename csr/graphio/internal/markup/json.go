package markup

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/jsonwalk"
)

// JSONSignature tells JSON from a table whose first name is, say, [deleted].
var JSONSignature = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{])`)

// nodeLink reads node-link JSON: networkx's and d3's, and its kin from
// Cytoscape, graphology, vis.js, VOSviewer and the JSON Graph Format.
type nodeLink struct {
	*Document
	nodeList, edgeList *jsonwalk.Walker // where they start, or nil
	declared           load.Direction
	byLabel            bool
	inNetwork          bool // the walk is in VOSviewer's object, whose nodes are "items"
	// The values of the present node or edge, and those of the objects that hold its attributes.
	fields, inner []attribute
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
		case (key == "nodes" || key == "vertices" || key == "items" && n.nodeList == nil && n.inNetwork) && w.Nested():
			n.nodeList = &start
		case (key == "links" || key == "edges") && w.Peek() == '[':
			n.edgeList = &start
		case (key == "graph" || key == "elements" || key == "options" || key == "network") && w.Peek() == '{':
			inner := *n
			inner.inNetwork = key == "network"
			inner.findLists(w)
			if n.declared = cmp.Or(n.declared, inner.declared); n.edgeList == nil && inner.edgeList != nil {
				n.nodeList, n.edgeList = cmp.Or(inner.nodeList, n.nodeList), inner.edgeList
				n.byLabel = key == "elements" || key == "network" // Cytoscape and VOSviewer make their ids up
				if key == "network" && n.Weight == "" && !n.Unweighted {
					n.candidates = append(n.candidates, weightColumn{name: "strength"})
				}
			}
			continue
		case (key == "directed" || key == "type") && !w.Nested():
			n.declared = directionOf(start.Scalar(), n.declared)
		}
		w.Skip()
	}
}

// readFields reads the plain values of the object that w has entered.
func (n *nodeLink) readFields(w *jsonwalk.Walker) {
	n.inner = n.inner[:0]
	n.fields = n.appendFields(n.fields[:0], w)
}

func (n *nodeLink) appendFields(fields []attribute, w *jsonwalk.Walker) []attribute {
	for w.More() {
		switch key, line := w.Scalar(), w.Line(); {
		case slices.Contains([]string{"id", "source", "target"}, key):
			fields = append(fields, attribute{name: key, value: readID(w), line: line})
		case w.Peek() == 'n' && n.candidate(key) != nil:
			fields = append(fields, attribute{name: key, value: cmp.Or(w.Scalar(), null), line: line})
		case !w.Nested():
			fields = append(fields, attribute{name: key, value: w.Scalar(), line: line})
		case slices.Contains([]string{"data", "attributes", "metadata"}, key) && w.Enter('{'):
			start := len(fields)
			fields = n.appendFields(fields, w)
			n.inner, fields = append(n.inner, fields[start:]...), fields[:start]
		case n.candidate(key) != nil:
			w.Scalar() // a weight that is a list stops the walk
		default:
			w.Skip()
		}
	}
	return fields
}

// attributes returns the values that have not been taken. An object's own value hides an inner one of its name.
func (n *nodeLink) attributes() []attribute {
	own := n.fields
	for _, a := range n.inner {
		if indexOf(own, a.name) < 0 {
			n.fields = append(n.fields, a)
		}
	}
	return n.fields
}

func indexOf(fields []attribute, name string) int {
	return slices.IndexFunc(fields, func(a attribute) bool { return a.name == name })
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

// take removes and returns the field with the first of the names that there is. It looks at inner objects last.
func (n *nodeLink) take(names ...string) string {
	for _, fields := range [...]*[]attribute{&n.fields, &n.inner} {
		for _, name := range names {
			if at := indexOf(*fields, name); at >= 0 {
				value := (*fields)[at].value
				*fields = slices.Delete(*fields, at, at+1)
				return value
			}
		}
	}
	return ""
}

var endKeys = [...][2]string{{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"source_id", "target_id"}}

// takeEnds prefers a whole pair of keys, since an edge "from" and "to" may have the "source" of its data.
func (n *nodeLink) takeEnds() (source, target string) {
	for _, keys := range endKeys {
		if indexOf(n.fields, keys[0]) >= 0 && indexOf(n.fields, keys[1]) >= 0 {
			return n.take(keys[0]), n.take(keys[1])
		}
	}
	return n.take("source", "from", "src", "source_id"), n.take("target", "to", "dst", "target_id")
}

func (n *nodeLink) readNodes() error {
	w := n.nodeList
	if w == nil {
		return nil
	}
	keyed := w.Enter('{')
	for w.Enter('['); w.More(); {
		id, line := "", w.Line()
		n.fields, n.inner = n.fields[:0], n.inner[:0]
		if keyed {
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
		if err := n.DescribeNode(number, n.attributes()); err != nil {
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
		if !w.Enter('{') {
			return n.Faultf(load.Line{Number: line}, `an edge must be an object with a "source" and a "target"; write the edges so, or export them as CSV`)
		}
		n.readFields(&w)
		if w.Err != nil {
			break
		}
		source, target := n.takeEnds()
		if err := visit(source, target, line); err != nil {
			return err
		}
	}
	return w.Fault(n.Input)
}

// chooseEnds returns the ids that the edges' ends stand for. They are ids unless
// some are not: then all may be labels, ids in another spelling (2.0 for 2), or positions in the list of nodes.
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
	numbered := sync.OnceValue(n.numberedIDs)
	areIDs, arePositions, areLabels, areNumbers, respelled := true, true, true, true, false
	err = n.eachEdge(func(source, target string, _ int) error {
		for _, end := range [...]string{source, target} {
			if end == "" {
				continue
			}
			_, known := n.nodeOf[end]
			if !known && areNumbers {
				number := wholeNumber(end)
				areNumbers = number != "" && (n.nodeList == nil || numbered()[number] != "")
				respelled = respelled || n.nodeList != nil || number != end
			}
			areIDs, arePositions, areLabels = areIDs && known, arePositions && positioned(end) != "", areLabels && labelled[end] != ""
		}
		return nil
	})
	switch {
	case areIDs:
	case areLabels:
		return func(end string) string { return labelled[end] }, err
	case areNumbers && respelled:
		n.Notef("ids such as 2 and 2.0 were taken as one")
		return func(end string) string {
			if _, known := n.nodeOf[end]; known {
				return end
			}
			return cmp.Or(numbered()[wholeNumber(end)], wholeNumber(end))
		}, err
	case arePositions:
		n.Notef("the ends of the links are not the nodes' ids, and were taken as positions in the list of nodes")
		return positioned, err
	}
	return func(end string) string { return end }, err
}

// numberedIDs returns the ids that are whole numbers, by their plain spelling.
func (n *nodeLink) numberedIDs() map[string]string {
	ids := map[string]string{}
	for _, node := range n.nodes {
		if number := wholeNumber(node.id); number != "" {
			ids[number] = node.id
		}
	}
	return ids
}

// wholeNumber returns the plain spelling of an integer or of a float such as 2.0, and otherwise "".
func wholeNumber(id string) string {
	digits, zeros, _ := strings.Cut(id, ".")
	if strings.Trim(zeros, "0") != "" || strings.Trim(strings.TrimPrefix(digits, "-"), "0123456789") != "" {
		return ""
	}
	return digits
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
		return n.AddEdge(idOf(source), idOf(target), declared, n.attributes(), line)
	})
	for i := range n.nodes {
		n.nodes[i].declared = n.nodes[i].declared || n.nodeList == nil
	}
	return err
}
