package control

// A nesting is carried over to a later version of its graph without the earlier
// version at hand. Each group's fingerprint stands in for it: the vertices of a
// group whose fingerprint still holds are fixed at every depth.

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/unionfind"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// earlierGroup is what a group of [NestOptions.Earlier] means for this graph.
type earlierGroup struct {
	path      string
	size      int
	unchanged bool
}

// compare tells which groups of earlier, which may be nil, have changed.
func compare(earlier *Nesting, hashes []uint64) ([]earlierGroup, error) {
	if earlier == nil {
		return nil, nil
	}
	if len(earlier.Communities) != len(hashes) || earlier.Communities.Count() != len(earlier.Groups) {
		return nil, fmt.Errorf("the earlier nesting does not give a group to each of the %d vertices", len(hashes))
	}
	groups := make([]earlierGroup, len(earlier.Groups))
	fingerprints, sizes := fingerprintsOf(earlier.Communities, hashes), earlier.Communities.Sizes()
	for i, group := range earlier.Groups {
		groups[i] = earlierGroup{group.Path, sizes[i], group.Fingerprint == fingerprints[i]}
	}
	return groups, nil
}

// stepsBelow lists, for each path of earlier, which may be nil, the steps that lead on from it.
func stepsBelow(earlier *Nesting) map[string][]string {
	if earlier == nil {
		return nil
	}
	paths := slices.Clone(earlier.formerPaths)
	for _, group := range earlier.Groups {
		paths = append(paths, group.Path)
	}
	steps, listed := make(map[string][]string), make(map[string]bool)
	for _, path := range paths {
		for strings.Contains(path, "/") && !listed[path] {
			last := strings.LastIndexByte(path, '/')
			listed[path], steps[path[:last]] = true, append(steps[path[:last]], path[last+1:])
			path = path[:last]
		}
	}
	return steps
}

// startWithin returns the children of b that its members were in, as a start that
// is empty if none was in any. It also reports whether b is an earlier group that
// has not changed, and so is still indivisible.
func (n *nester) startWithin(b branch) (start *Start, unchanged bool) {
	if n.earlier == nil || len(b.members) == 0 {
		return &Start{}, false
	}
	groupOf := func(index int) earlierGroup { return n.earlier[n.options.Earlier.Communities[b.members[index]]] }
	if first := groupOf(0); first.unchanged && first.path == b.path && first.size == len(b.members) {
		return &Start{}, true
	}
	prefix, known := b.path+"/", false
	start = startOf(len(b.members), func(index int) (string, bool) {
		group := groupOf(index)
		below, within := strings.CutPrefix(group.path, prefix)
		if !within {
			return "", false
		}
		known = true
		step, _, _ := strings.Cut(below, "/")
		return step, group.unchanged
	})
	if !known {
		return &Start{}, false
	}
	return start, false
}

// findPieces tells which communities of a branch's subgraph are not connected. Only fixed vertices can cause that.
func (n *nester) findPieces(g *csr.Graph, communities partition.Partition) (inPieces []bool) {
	inPieces = make([]bool, communities.Count())
	if n.earlier == nil {
		return inPieces
	}
	forest := unionfind.New(g.Vertices())
	eachEdge(g, func(from, to uint32, _ float64) {
		if communities[from] == communities[to] {
			forest.Link(from, to)
		}
	})
	hasPiece := make([]bool, len(inPieces))
	for index, community := range communities {
		if forest[index] == uint32(index) {
			inPieces[community], hasPiece[community] = hasPiece[community], true
		}
	}
	return inPieces
}

// earlierLabels returns the earlier groups as a start to carry labels from. An
// unchanged group that is still a leaf counts as fixed, whoever has joined it.
func (n *nester) earlierLabels() *Start {
	earlier := n.options.Earlier
	if earlier == nil {
		return &Start{}
	}
	start := &Start{Communities: earlier.Communities, Fixed: make([]bool, len(earlier.Communities)), reserved: earlier.formerLabels}
	for _, group := range earlier.Groups {
		start.Labels = append(start.Labels, group.Label)
	}
	for _, leaf := range n.leaves {
		for _, v := range leaf.members {
			group := n.earlier[earlier.Communities[v]]
			start.Fixed[v] = group.unchanged && group.path == leaf.path
		}
	}
	return start
}

// hashGrain is a number of vertices that makes a task worth claiming.
const hashGrain = 1 << 10

// vertexHashes hashes each vertex's name and edges, and the options that decide
// what a group is. It goes by names, so the order of the vertices does not matter.
func vertexHashes(ctx context.Context, g *csr.Graph, options NestOptions) ([]uint64, error) {
	e := options.Engine
	salt := hashText(fmt.Append(nil, options.Size, max(options.MinSize, 1), int(e.Quality.Function), e.Quality.Gamma()))
	undirected, err := g.Undirected(ctx, e.Threads)
	if err != nil {
		return nil, err
	}
	names, hashes := make([]uint64, g.Vertices()), make([]uint64, g.Vertices())
	hashRow := func(g *csr.Graph, v int) (sum uint64) {
		eachNeighbour(g, uint32(v), func(u uint32, weight float64) { sum += random.Derive(names[u], math.Float64bits(weight)) })
		return sum
	}
	err = sched.Run(ctx, e.Threads, func(team *sched.Team) error {
		team.Ranges(len(names), hashGrain, func(_, lo, hi int) {
			var name []byte
			for v := lo; v < hi; v++ {
				name = g.AppendName(name[:0], v)
				names[v] = random.Derive(salt, hashText(name))
			}
		})
		team.Ranges(len(names), hashGrain, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				if hashes[v] = random.Derive(names[v], hashRow(undirected, v)); g.Directed() {
					hashes[v] = random.Derive(hashes[v], hashRow(g, v))
				}
			}
		})
		return nil
	})
	return hashes, err
}

func hashText(text []byte) (hash uint64) {
	for _, b := range text {
		hash = random.Derive(hash, uint64(b))
	}
	return hash
}

// fingerprintsOf sums the hashes of each community's vertices.
func fingerprintsOf(communities partition.Partition, hashes []uint64) []string {
	sums := make([]uint64, communities.Count())
	for v, community := range communities {
		sums[community] += hashes[v]
	}
	fingerprints := make([]string, len(sums))
	for community, sum := range sums {
		fingerprints[community] = fingerprintText(sum)
	}
	return fingerprints
}

// fingerprintText puts a letter first, so that no reader of tables takes a fingerprint for a number.
func fingerprintText(sum uint64) string { return fmt.Sprintf("f%016x", sum) }
