package partition

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// WriteLinkage writes SciPy's linkage matrix as text for numpy.loadtxt: a row for
// each merge, with its two nodes, its height and its number of vertices. SciPy
// needs one tree, so the trees of a forest are joined at twice the greatest height.
func (d *Dendrogram) WriteLinkage(w io.Writer) error {
	if err := d.validate(); err != nil {
		return err
	}
	tree, out := d.joined(), bufio.NewWriter(w)
	for i, size := range tree.sizes()[tree.Vertices:] {
		merge := tree.Merges[i]
		if _, err := fmt.Fprintf(out, "%d\t%d\t%g\t%d\n", merge.Left, merge.Right, merge.Height, size); err != nil {
			return err
		}
	}
	return out.Flush()
}

// WriteNewick writes one Newick tree whose branch lengths are differences in
// height. name gives each vertex's label: pass the graph's Name method. The trees
// of a forest are joined as in [Dendrogram.WriteLinkage].
func (d *Dendrogram) WriteNewick(w io.Writer, name func(vertex int) string) error {
	if err := d.validate(); err != nil {
		return err
	}
	// A dendrogram can be as deep as it is wide, so the stack is explicit.
	type step struct {
		text string // written if not empty; otherwise the step is the node
		node uint32
	}
	tree, out := d.joined(), bufio.NewWriter(w)
	stack := []step{{text: ";\n"}}
	if tree.Vertices > 0 {
		stack = append(stack, step{node: uint32(2*tree.Vertices - 2)})
	}
	for len(stack) > 0 {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case next.text != "":
		case int(next.node) < tree.Vertices:
			next.text = newickLabel(name(int(next.node)))
		default:
			merge := tree.Merges[int(next.node)-tree.Vertices]
			next.text = "("
			stack = append(stack,
				step{text: fmt.Sprintf(":%g)", merge.Height-tree.height(merge.Right))}, step{node: merge.Right},
				step{text: fmt.Sprintf(":%g,", merge.Height-tree.height(merge.Left))}, step{node: merge.Left})
		}
		if _, err := out.WriteString(next.text); err != nil {
			return err
		}
	}
	return out.Flush()
}

// newickLabel quotes a name if it must; a bare underscore would be read as a space.
func newickLabel(name string) string {
	if name != "" && !strings.ContainsAny(name, `()[]':;,_"`) && !strings.ContainsFunc(name, unicode.IsSpace) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}

func (d *Dendrogram) height(node uint32) float64 {
	if int(node) < d.Vertices {
		return 0
	}
	return d.Merges[int(node)-d.Vertices].Height
}

// joined returns the forest as one tree. It pairs the roots off in rounds, since
// a chain of many isolated vertices would overflow a recursive reader's stack.
func (d *Dendrogram) joined() *Dendrogram {
	merged := make([]bool, d.Vertices+len(d.Merges))
	height := 1.0
	for _, merge := range d.Merges {
		merged[merge.Left], merged[merge.Right] = true, true
		if merge.Height > 0 {
			height = 2 * merge.Height
		}
	}
	var roots []uint32
	for node := range merged {
		if !merged[node] {
			roots = append(roots, uint32(node))
		}
	}
	tree := &Dendrogram{Vertices: d.Vertices, Merges: slices.Clone(d.Merges)}
	for len(roots) > 1 {
		tree.Merges = append(tree.Merges, Merge{roots[0], roots[1], height})
		roots = append(roots[2:], uint32(d.Vertices+len(tree.Merges)-1))
	}
	return tree
}
