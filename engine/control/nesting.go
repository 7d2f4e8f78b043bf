package control

import (
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// Nesting is the outcome of [Nest]: the groups that were not divided further.
type Nesting struct {
	// Communities gives each vertex its index in Groups, in canonical form.
	Communities partition.Partition
	Groups      []Group
	// SmallComponents and Blocked count groups below MinSize, as in [Result].
	SmallComponents, Blocked int

	// The labels and paths of a file's rows whose vertices have left the graph. No new group gets one.
	formerLabels, formerPaths []string
}

// Group is a group of a [Nesting].
type Group struct {
	// Label is the group's number, or a label carried over from an earlier nesting.
	Label string
	// Path names the group's ancestors and itself, each among its siblings:
	// /3/0 is part 0 of community 3 of the whole graph.
	Path string
	// Indivisible marks a group above the size that its subgraph gives no reason to
	// divide, such as a clique or a star.
	Indivisible bool
	// Fingerprint changes when the group's vertices, the edges at them, Size,
	// MinSize or the quality function do.
	Fingerprint string
}

// pathStep keeps a label that holds a slash from passing for two steps of a path.
func pathStep(label string) string { return strings.ReplaceAll(label, "/", "%2F") }

// Columns returns the columns community, path, indivisible (0 or 1) and
// fingerprint, for [partition.Write].
func (n *Nesting) Columns() []partition.Column {
	return []partition.Column{
		n.column("community", func(g Group) string { return g.Label }),
		n.column("path", func(g Group) string { return g.Path }),
		n.column("indivisible", func(g Group) string {
			if g.Indivisible {
				return "1"
			}
			return "0"
		}),
		n.column("fingerprint", func(g Group) string { return g.Fingerprint }),
	}
}

func (n *Nesting) column(name string, text func(Group) string) partition.Column {
	labels := make([]string, len(n.Groups))
	for i, group := range n.Groups {
		labels[i] = text(group)
	}
	return partition.Column{Name: name, Communities: n.Communities, Labels: labels}
}

// ReadNesting reads the [Nesting.Columns] of an earlier version of g, for
// [NestOptions.Earlier]; name and options are those of [partition.Read].
// A new vertex is alone, in a group
// without a label or path. A partition without paths is taken as the first division.
// The file that comes with the nesting tells how well it fits g.
func ReadNesting(ctx context.Context, r io.Reader, name string, g *csr.Graph, options partition.ReadOptions) (*Nesting, *partition.File, error) {
	content, err := io.ReadAll(r)
	if err != nil {
		return nil, nil, err
	}
	read := func(column string) (*partition.File, error) {
		options.Column = column
		return partition.Read(ctx, bytes.NewReader(content), name, g, options)
	}
	file, err := read(options.Column)
	if err != nil {
		return nil, nil, err
	}
	// The file has been read once, so an error now means that it lacks the column.
	paths, _ := read("path")
	fingerprints, _ := read("fingerprint")
	n := &Nesting{Communities: file.Communities, Groups: make([]Group, len(file.Labels))}
	for community, members := range file.Communities.Members() {
		group := Group{Label: file.Labels[community], Path: labelAt(paths, members[0]), Fingerprint: labelAt(fingerprints, members[0])}
		if group.Label != "" && !strings.HasPrefix(group.Path, "/") {
			group.Path, group.Fingerprint = "/"+pathStep(group.Label), ""
		}
		n.Groups[community] = group
	}
	n.formerLabels = file.UnknownLabels
	if paths != nil {
		n.formerPaths = paths.UnknownLabels
	} else {
		for _, label := range file.UnknownLabels {
			n.formerPaths = append(n.formerPaths, "/"+pathStep(label))
		}
	}
	return n, file, ctx.Err()
}

// labelAt returns v's label in a file that may be nil.
func labelAt(file *partition.File, v uint32) string {
	if file == nil {
		return ""
	}
	return file.Labels[file.Communities[v]]
}
