package control

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Node is a group of a [Nesting] at any depth.
type Node struct {
	// Path is as in [Group]. Parent is the path of the group that holds this one, or "" at depth 1.
	Path, Parent string
	Depth        int
	// Size is the number of vertices, and Children that of the groups directly below.
	Size, Children int
	// Group is the index in [Nesting.Groups], or -1 if the node was divided further.
	Group int
	// Fingerprint is as in [Group], and does not depend on how the node is divided.
	// It is "" if a group below has none, as in a partition that [ReadNesting] has read.
	Fingerprint string
}

// Tree returns the groups at every depth: by depth, then largest first, then by path. So a parent
// comes before its children. It leaves out the new vertices of a nesting that [ReadNesting] has read.
func (n *Nesting) Tree() []Node {
	var nodes []Node
	var hashes []uint64 // a fingerprint is a sum over the vertices, so a node's is that of its groups'
	var unhashed []bool
	indices, sizes := make(map[string]int), n.Communities.Sizes()
	for i, group := range n.Groups {
		hash, err := strconv.ParseUint(strings.TrimPrefix(group.Fingerprint, "f"), 16, 64)
		childIsNew := false
		for path := group.Path; strings.HasPrefix(path, "/"); {
			at, known := indices[path]
			if !known {
				at = len(nodes)
				indices[path], hashes, unhashed = at, append(hashes, 0), append(unhashed, false)
				nodes = append(nodes, Node{Path: path, Parent: path[:strings.LastIndexByte(path, '/')], Depth: strings.Count(path, "/"), Group: -1})
			}
			node := &nodes[at]
			if path == group.Path {
				node.Group = i
			}
			if childIsNew {
				node.Children++
			}
			node.Size += sizes[i]
			hashes[at] += hash
			unhashed[at] = unhashed[at] || err != nil
			path, childIsNew = node.Parent, !known
		}
	}
	for i := range nodes {
		if !unhashed[i] {
			nodes[i].Fingerprint = fingerprintText(hashes[i])
		}
	}
	slices.SortFunc(nodes, func(a, b Node) int {
		return cmp.Or(cmp.Compare(a.Depth, b.Depth), cmp.Compare(b.Size, a.Size), cmp.Compare(len(a.Path), len(b.Path)), cmp.Compare(a.Path, b.Path))
	})
	return nodes
}
