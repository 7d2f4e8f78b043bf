package graphio

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/testgraph"
)

// ordinaryGraphs make the edges of graphs on about n vertices, in the orders that programs write them.
var ordinaryGraphs = map[string]func(n int, random *rand.Rand) [][2]int{
	"path":         edgePerVertex(1, func(v, _ int, _ *rand.Rand) [2]int { return [2]int{v - 1, v} }),
	"ring":         edgePerVertex(0, func(v, n int, _ *rand.Rand) [2]int { return [2]int{v, (v + 1) % n} }),
	"star":         edgePerVertex(1, func(v, _ int, _ *rand.Rand) [2]int { return [2]int{0, v} }),
	"inward star":  edgePerVertex(1, func(v, _ int, _ *rand.Rand) [2]int { return [2]int{v, 0} }),
	"matching":     edgePerVertex(0, func(v, _ int, _ *rand.Rand) [2]int { return [2]int{2 * v, 2*v + 1} }),
	"two rows":     edgePerVertex(0, func(v, n int, _ *rand.Rand) [2]int { return [2]int{v, n + v} }),
	"binary tree":  edgePerVertex(1, func(v, _ int, _ *rand.Rand) [2]int { return [2]int{(v - 1) / 2, v} }),
	"tree upwards": edgePerVertex(1, func(v, _ int, r *rand.Rand) [2]int { return [2]int{v, r.IntN(v)} }),
	"tree down":    edgePerVertex(1, func(v, _ int, r *rand.Rand) [2]int { return [2]int{r.IntN(v), v} }),
	"random":       randomPairs,
	"sorted":       func(n int, r *rand.Rand) [][2]int { return sortedPairs(randomPairs(n, r)) },
	"lower triangle": func(n int, r *rand.Rand) [][2]int {
		pairs := randomPairs(n, r)
		for i, pair := range pairs {
			pairs[i] = [2]int{pair[1], pair[0]}
		}
		return sortedPairs(pairs)
	},
	"users and items": func(n int, r *rand.Rand) (pairs [][2]int) {
		for v := range 3 * n {
			pairs = append(pairs, [2]int{1000 + n + v/3, r.IntN(n)})
		}
		return sortedPairs(pairs)
	},
}

func edgePerVertex(first int, edge func(v, n int, random *rand.Rand) [2]int) func(int, *rand.Rand) [][2]int {
	return func(n int, random *rand.Rand) (pairs [][2]int) {
		for v := first; v < n; v++ {
			pairs = append(pairs, edge(v, n, random))
		}
		return pairs
	}
}

// randomPairs returns distinct pairs, each with its lower end first.
func randomPairs(n int, random *rand.Rand) (pairs [][2]int) {
	seen := map[[2]int]bool{}
	for len(pairs) < min(3*n, n*(n-1)/3) {
		if pair := [2]int{random.IntN(n), random.IntN(n)}; pair[0] < pair[1] && !seen[pair] {
			seen[pair], pairs = true, append(pairs, pair)
		}
	}
	return pairs
}

func sortedPairs(pairs [][2]int) [][2]int {
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(pairs)
}

var (
	ordinaryNames = map[string]func(v int) string{
		"from 0":     strconv.Itoa,
		"from 1":     func(v int) string { return strconv.Itoa(v + 1) },
		"tens":       func(v int) string { return strconv.Itoa(10 * v) },
		"ten digits": func(v int) string { return strconv.Itoa(1_400_000_000 + 977*v) },
		"words":      func(v int) string { return fmt.Sprint("v", v) },
	}
	ordinaryTails = map[string]func(random *rand.Rand) string{
		"none":            func(*rand.Rand) string { return "" },
		"ones":            func(*rand.Rand) string { return " 1" },
		"ratings":         func(r *rand.Rand) string { return fmt.Sprint(" ", 1+r.IntN(5)) },
		"counts":          func(r *rand.Rand) string { return fmt.Sprint(" ", 1+r.IntN(100)) },
		"fractions":       func(r *rand.Rand) string { return fmt.Sprint(" ", r.Float64()) },
		"weight and time": func(r *rand.Rand) string { return fmt.Sprint(" ", 1+r.IntN(5), " ", 1_500_000_000+r.IntN(1e6)) },
		"label":           func(r *rand.Rand) string { return " " + []string{"friend", "foe", "kin"}[r.IntN(3)] },
	}
)

// The evidence for other shapes must not fire on plain lists of edges.
func TestOrdinaryEdgeListsStayEdgeLists(t *testing.T) {
	for graph, pairsOf := range ordinaryGraphs {
		for names, nameOf := range ordinaryNames {
			for tails, tail := range ordinaryTails {
				for _, n := range testgraph.First(1, 8, 4, 13, 50) {
					random := rand.New(rand.NewPCG(uint64(n), 1))
					var text strings.Builder
					for _, pair := range pairsOf(n, random) {
						fmt.Fprintf(&text, "%s %s%s\n", nameOf(pair[0]), nameOf(pair[1]), tail(random))
					}
					_, info, err := Read(t.Context(), strings.NewReader(text.String()), "g.txt", Options{})
					if found := info.Layout; err != nil || found.Shape != "edge table" || found.Source != "column 1" || found.Target != "column 2" {
						t.Errorf("%s of %d, names %s, then %s: %v, %v", graph, n, names, tails, found, err)
					}
				}
			}
		}
	}
}
