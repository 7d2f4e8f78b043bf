package control_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/engine/control"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

func nest(t *testing.T, g *csr.Graph, options control.NestOptions) *control.Nesting {
	t.Helper()
	nesting, err := control.Nest(t.Context(), g, options)
	if err != nil {
		t.Fatal(err)
	}
	wantConnected(t, g, nesting.Communities)
	for i, size := range nesting.Communities.Sizes() {
		group := nesting.Groups[i]
		if group.Indivisible != (size > options.Size) {
			t.Fatalf("%+v has %d vertices", group, size)
		}
		for j, other := range nesting.Groups {
			if i != j && (other.Label == group.Label || strings.HasPrefix(other.Path+"/", group.Path+"/")) {
				t.Fatalf("%+v clashes with %+v", group, other)
			}
		}
	}
	wantTree(t, nesting)
	return nesting
}

// wantTree checks that each node of the tree is made of the groups and nodes below its path.
func wantTree(t *testing.T, nesting *control.Nesting) {
	t.Helper()
	nodes, sizes, leaves := nesting.Tree(), nesting.Communities.Sizes(), 0
	for at, node := range nodes {
		want := control.Node{Path: node.Path, Parent: node.Path[:strings.LastIndex(node.Path, "/")], Depth: strings.Count(node.Path, "/"), Group: -1}
		var sum uint64
		for i, group := range nesting.Groups {
			if strings.HasPrefix(group.Path+"/", node.Path+"/") {
				hash, _ := strconv.ParseUint(group.Fingerprint[1:], 16, 64)
				want.Size, sum = want.Size+sizes[i], sum+hash
			}
			if group.Path == node.Path {
				want.Group = i
				leaves++
			}
		}
		want.Fingerprint = fmt.Sprintf("f%016x", sum)
		for _, other := range nodes {
			if other.Parent == node.Path {
				want.Children++
			}
		}
		hasParent := slices.ContainsFunc(nodes[:at], func(other control.Node) bool { return other.Path == node.Parent })
		if node != want || hasParent != (node.Depth > 1) {
			t.Fatalf("got %+v, want %+v below its parent", node, want)
		}
	}
	if leaves != len(nesting.Groups) {
		t.Fatalf("the tree has %d of %d groups", leaves, len(nesting.Groups))
	}
}

// A group has one fingerprint, whether or not it is divided further.
func TestFingerprintsDoNotDependOnDivision(t *testing.T) {
	g := triangles(4)
	whole := nest(t, g, control.NestOptions{Size: 3, Engine: engine.Options{Quality: partition.Quality{Resolution: 0.4}}})
	undivided := &control.Nesting{Communities: partition.Partition{0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1}}
	for _, node := range whole.Tree()[:2] {
		undivided.Groups = append(undivided.Groups, control.Group{Label: node.Path[1:], Path: node.Path, Fingerprint: node.Fingerprint})
	}
	later := nest(t, g, control.NestOptions{Size: 3, Engine: engine.Options{Quality: partition.Quality{Resolution: 0.4}}, Earlier: undivided})
	if later.Communities.Count() != 2 {
		t.Errorf("the groups did not count as unchanged: %+v", later.Groups)
	}
}

// A ring of 400 cliques needs several depths to fall into them, and no clique divides.
func TestNestingEndsAtCliques(t *testing.T) {
	g := testgraph.Build(t, testgraph.Ring(5, 400), csr.Options{})
	for _, size := range []int{4, 5} {
		nesting := nest(t, g, control.NestOptions{Size: size})
		for v, community := range nesting.Communities {
			if int(community) != v/5 || strings.Count(nesting.Groups[community].Path, "/") < 2 {
				t.Fatalf("size %d: vertex %d is in %+v", size, v, nesting.Groups[community])
			}
		}
	}
}

func TestNestingIsRepeatable(t *testing.T) {
	eachQuality(t, func(t *testing.T, g *csr.Graph, engineOptions engine.Options) {
		options := control.NestOptions{Engine: engineOptions, Size: 6, MinSize: 2}
		if engineOptions.Quality.Function == partition.CPM {
			if _, err := control.Nest(t.Context(), g, options); err == nil {
				t.Error("CPM was accepted")
			}
			return
		}
		options.Engine.Threads = 1
		want := nest(t, g, options)
		if least := slices.Min(want.Communities.Sizes()); least < 2 {
			t.Errorf("a group has %d vertices", least)
		}
		for _, options.Engine.Threads = range []int{2, 16} {
			if !reflect.DeepEqual(nest(t, g, options), want) {
				t.Errorf("%d threads differ from one", options.Engine.Threads)
			}
		}
	})
}

// carriedOver returns the nesting of before, as read from its file for after.
func carriedOver(t *testing.T, nesting *control.Nesting, before, after *csr.Graph) *control.Nesting {
	t.Helper()
	var file bytes.Buffer
	if _, err := partition.Write(t.Context(), &file, before, nesting.Columns(), partition.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	earlier, _, err := control.ReadNesting(t.Context(), &file, "earlier", after, partition.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return earlier
}

// A torus has no natural groups, so each run finds others unless it keeps the earlier ones.
func TestUnchangedGroupsAreKept(t *testing.T) {
	batch := testgraph.Torus(40)
	g := testgraph.Build(t, batch, csr.Options{})
	options := control.NestOptions{Engine: repeatable, Size: 12}
	first := nest(t, g, options)

	options.Engine.Seed, options.Engine.Method = 2, engine.Leiden
	options.Earlier = carriedOver(t, first, g, g)
	if !reflect.DeepEqual(nest(t, g, options), first) {
		t.Error("the same graph gives another nesting")
	}

	for v := uint32(1600); v < 1630; v++ { // a path of new vertices hangs from the last
		batch.Edges = append(batch.Edges, csr.Edge{From: v - 1, To: v})
	}
	grown := testgraph.Build(t, batch, csr.Options{})
	options.Earlier = carriedOver(t, first, g, grown)
	second, changed := nest(t, grown, options), 0
	for v, community := range first.Communities {
		was, is := first.Groups[community], second.Groups[second.Communities[v]]
		if community == first.Communities[1599] {
			if was.Fingerprint == is.Fingerprint {
				t.Fatalf("vertex %d keeps the fingerprint of a group that has a new edge", v)
			}
		} else if was != is {
			changed++
		}
	}
	if changed > 0 {
		t.Errorf("%d vertices of unchanged groups are in other groups", changed)
	}
}

// The pair 3-4 keeps its edges while the triangle beside it loses its own, and joins it.
func TestUnchangedGroupKeepsItsLabelAmongNewcomers(t *testing.T) {
	const unchanged = "3-4:9 0-3 1-3 2-4 5-6:9"
	before := testgraph.Parse(t, unchanged+" 0-1:9 0-2:9 1-2:9", csr.Options{})
	after := testgraph.Parse(t, unchanged, csr.Options{})
	options := control.NestOptions{Size: 5}
	first := nest(t, before, options)
	options.Earlier = carriedOver(t, first, before, after)
	second := nest(t, after, options)
	was, is := first.Groups[first.Communities[3]], second.Groups[second.Communities[3]]
	if second.Communities.Sizes()[second.Communities[3]] != 5 || is.Label != was.Label || is.Path != was.Path {
		t.Errorf("%+v became %+v in %v", was, is, second.Communities)
	}
}

func TestEarlierPartitionIsTheFirstDivision(t *testing.T) {
	g := testgraph.Parse(t, testgraph.Barbell, csr.Options{})
	earlier, _, err := control.ReadNesting(t.Context(), strings.NewReader("0 a/b\n1 a/b\n2 a/b\n3 c\n4 c\n5 c\n"), "earlier", g, partition.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	groups := nest(t, g, control.NestOptions{Size: 3, Earlier: earlier}).Groups
	if len(groups) != 2 || groups[0].Label != "a/b" || groups[0].Path != "/a%2Fb" || groups[1].Path != "/c" {
		t.Errorf("got %+v", groups)
	}
}

func TestNestingWithoutEdges(t *testing.T) {
	for vertices := range 3 {
		g := testgraph.Build(t, csr.Batch{}, csr.Options{Vertices: vertices})
		if groups := nest(t, g, control.NestOptions{Size: 1}).Groups; len(groups) != vertices {
			t.Errorf("%d vertices are in %+v", vertices, groups)
		}
	}
}

// The triangles are kept, and their parent has lost the clique that joined them. It is small enough to be a last group.
func TestAKeptParentInPiecesIsNoLastGroup(t *testing.T) {
	g := testgraph.Parse(t, "0-1 0-2 1-2 3-4 3-5 4-5 6-7", csr.Options{})
	earlier := nest(t, g, control.NestOptions{Size: 6})
	for i, path := range []string{"/0/0", "/0/1", "/1"} {
		earlier.Groups[i].Path = path
	}
	if got := nest(t, g, control.NestOptions{Size: 6, Earlier: earlier}); !reflect.DeepEqual(got.Groups, earlier.Groups) {
		t.Errorf("got %+v, want %+v", got.Groups, earlier.Groups)
	}
}
