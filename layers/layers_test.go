package layers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// kind says what a random network has.
type kind struct{ layered, signed, timed, weighted bool }

func eachKind(t *testing.T, try func(t *testing.T, k kind)) {
	for bits := range 16 {
		k := kind{bits&1 != 0, bits&2 != 0, bits&4 != 0, bits&8 != 0}
		t.Run(fmt.Sprintf("%+v", k), func(t *testing.T) { try(t, k) })
	}
}

// draw returns edges with repeats and self-loops, and options for them. Edges are positive within three groups, and most lie there.
func (k kind) draw(source *rand.Rand, vertices, edges, windows int) (*csr.Layered, layers.Options) {
	given, options := &csr.Layered{Vertices: vertices}, layers.Options{}
	for range edges {
		u, v, weight := source.IntN(vertices), source.IntN(vertices), 1.0
		if mate := v - v%3 + u%3; source.IntN(2) == 0 && mate < vertices {
			v = mate
		}
		if k.weighted {
			weight = 0.1 + source.Float64()
		}
		if k.signed && (u%3 != v%3) != (source.IntN(8) == 0) {
			weight = -weight
		}
		given.Edges = append(given.Edges, csr.Edge{From: uint32(u), To: uint32(v)})
		if k.weighted || k.signed {
			given.Weights = append(given.Weights, weight)
		}
		if k.layered {
			given.Layers = append(given.Layers, source.Uint32N(3))
		}
		if k.timed {
			given.Times = append(given.Times, 20*float64(source.IntN(windows)-1)+source.Float64()) // every other window is empty
		}
	}
	if k.layered {
		given.LayerNames = []string{"a", "b", "c", "empty"}
		options.Weights, options.Resolutions = map[string]float64{"a": 2}, map[string]float64{"b": 0.5}
		if k.weighted {
			options.Weights, options.Equal = nil, true
		}
	}
	if k.timed {
		options.Window, options.Coupling = 10, 0.5
	}
	return given, options
}

// checker works the formulas out pair by pair, from a matrix for each layer and window.
type checker struct {
	given    *csr.Layered
	options  layers.Options
	starts   []float64
	matrices map[[2]int][][]float64 // by window and layer
	states   [][2]int               // vertex and window, in the network's order
}

func newChecker(given *csr.Layered, options layers.Options) *checker {
	c := &checker{given: given, options: options, starts: []float64{0}, matrices: map[[2]int][][]float64{}}
	starts := make([]float64, len(given.Edges))
	for i, t := range given.Times {
		starts[i] = math.Floor(t/options.Window) * options.Window
	}
	sums := map[[4]float64]float64{}
	for i, e := range given.Edges {
		key := [4]float64{starts[i], 0, float64(min(e.From, e.To)), float64(max(e.From, e.To))}
		if given.Layers != nil {
			key[1] = float64(given.Layers[i])
		}
		if given.Weights == nil {
			sums[key] = 1
		} else {
			sums[key] += given.Weights[i]
		}
	}
	if given.Times != nil {
		c.starts = nil
		for key, sum := range sums {
			if sum != 0 && !slices.Contains(c.starts, key[0]) {
				c.starts = append(c.starts, key[0])
			}
		}
		slices.Sort(c.starts)
	}
	present := map[[2]int]bool{}
	for key, sum := range sums {
		if window, u, v := slices.Index(c.starts, key[0]), int(key[2]), int(key[3]); sum != 0 {
			a := c.matrix(window, int(key[1]))
			a[u][v] += sum
			a[v][u] += sum
			present[[2]int{u, window}], present[[2]int{v, window}] = true, true
		}
	}
	for window := range c.starts {
		for v := range given.Vertices {
			if given.Times == nil || present[[2]int{v, window}] {
				c.states = append(c.states, [2]int{v, window})
			}
		}
	}
	return c
}

func (c *checker) matrix(window, layer int) [][]float64 {
	key := [2]int{window, layer}
	for len(c.matrices[key]) < c.given.Vertices {
		c.matrices[key] = append(c.matrices[key], make([]float64, c.given.Vertices))
	}
	return c.matrices[key]
}

func (c *checker) weightAndResolution(layer int, quality partition.Quality) (weight, resolution float64) {
	weight, resolution = 1, quality.Gamma()
	if c.given.Layers == nil {
		return weight, resolution
	}
	if own, found := c.options.Resolutions[c.given.LayerNames[layer]]; found {
		resolution = own
	}
	if own, found := c.options.Weights[c.given.LayerNames[layer]]; found {
		weight = own
	}
	if c.options.Equal {
		size := 0.0
		for window := range c.starts {
			for _, a := range slices.Concat(c.matrix(window, layer)...) {
				size += math.Abs(a)
			}
		}
		if weight = 1 / size; size == 0 {
			weight = 0
		}
	}
	return weight, resolution
}

// layer returns U⁺ − U⁻ and 2m⁺ + 2m⁻ of one layer in one window.
func (c *checker) layer(window, layer int, quality partition.Quality, p partition.Partition) (u, total float64) {
	a := c.matrix(window, layer)
	_, resolution := c.weightAndResolution(layer, quality)
	for _, sign := range []float64{1, -1} {
		degrees, twiceM := make([]float64, len(a)), 0.0
		for i := range a {
			for j := range a {
				degrees[i] += max(sign*a[i][j], 0)
			}
			twiceM += degrees[i]
		}
		total += twiceM
		for x, i := range c.states {
			for y, j := range c.states {
				if p[x] != p[y] || i[1] != window || j[1] != window {
					continue
				}
				u += sign * max(sign*a[i[0]][j[0]], 0)
				if quality.Function == partition.Modularity && twiceM > 0 {
					u -= sign * resolution * degrees[i[0]] * degrees[j[0]] / twiceM
				} else if quality.Function == partition.CPM && sign > 0 && x != y {
					u -= resolution
				}
			}
		}
	}
	return u, total
}

func (c *checker) score(quality partition.Quality, p partition.Partition) float64 {
	var sum, total float64
	for layer := range max(len(c.given.LayerNames), 1) {
		weight, _ := c.weightAndResolution(layer, quality)
		for window := range c.starts {
			u, twiceM := c.layer(window, layer, quality, p)
			sum, total = sum+weight*u, total+weight*twiceM
		}
	}
	for x, state := range c.states {
		if y := slices.Index(c.states, [2]int{state[0], state[1] + 1}); y >= 0 {
			total += 2 * c.options.Coupling
			if p[x] == p[y] {
				sum += 2 * c.options.Coupling
			}
		}
	}
	return sum / total
}

var qualities = []partition.Quality{{}, {Resolution: 1.7}, {Function: partition.CPM, Resolution: 0.1}}

func TestScoresFollowTheFormulas(t *testing.T) {
	eachKind(t, func(t *testing.T, k kind) {
		source := rand.New(rand.NewPCG(1, 2))
		given, options := k.draw(source, 12, 90, 3)
		network, c := must(layers.Build(t.Context(), given, options)), newChecker(given, options)
		p := make(partition.Partition, network.Graph().Vertices())
		for v := range p {
			p[v] = source.Uint32N(3)
			if vertex, window := network.At(v); [2]int{vertex, window} != c.states[v] || len(p) != len(c.states) {
				t.Fatalf("vertex %d is %d in window %d, want %v", v, vertex, window, c.states[v])
			}
		}
		for _, quality := range qualities {
			if got, want := must(network.Score(quality, p)), c.score(quality, p); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%+v: got %v, want %v", quality, got, want)
			}
		}
		for i, score := range must(network.LayerScores(1.7, p)) {
			u, total := c.layer(score.Window, i%max(len(given.LayerNames), 1), qualities[1], p)
			if math.Abs(score.Modularity-u/total) > 1e-12 || math.IsNaN(score.Modularity) != (total == 0) || (score.Edges == 0) != (total == 0) {
				t.Errorf("got %+v, want %v", score, u/total)
			}
		}
	})
}

func TestWindowsOfMonths(t *testing.T) {
	date := func(text string) float64 { return float64(must(time.Parse(time.DateTime, text)).Unix()) }
	given := &csr.Layered{Vertices: 2, Dates: true, Batch: csr.Batch{Edges: slices.Repeat([]csr.Edge{{From: 0, To: 1}}, 4)}}
	given.Times = []float64{date("2024-03-31 23:59:59"), date("2024-01-01 00:00:00"), date("2024-04-01 00:00:00"), date("1969-12-31 12:00:00")}
	want := []float64{date("1969-10-01 00:00:00"), date("2024-01-01 00:00:00"), date("2024-04-01 00:00:00")}
	if got := must(layers.Build(t.Context(), given, layers.Options{Months: 3})).Windows(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRefusals(t *testing.T) {
	edges := csr.Batch{Edges: []csr.Edge{{From: 0, To: 1}}}
	named := csr.Layered{Vertices: 2, Batch: edges, Layers: []uint32{0}, LayerNames: []string{"work"}}
	timed := csr.Layered{Vertices: 2, Batch: edges, Times: []float64{1e300}}
	for want, c := range map[string]struct {
		given   csr.Layered
		options layers.Options
	}{
		`"lunch", which the graph lacks; its layers are: work`: {named, layers.Options{Weights: map[string]float64{"lunch": 1}}},
		"cannot have the weight -1":                            {named, layers.Options{Weights: map[string]float64{"work": -1}}},
		"cannot have the resolution 0":                         {named, layers.Options{Resolutions: map[string]float64{"work": 0}}},
		"every layer has the weight 0":                         {named, layers.Options{Weights: map[string]float64{"work": 0}}},
		"too large":                                            {named, layers.Options{Weights: map[string]float64{"work": 1e308}}},
		"needs edges with times":                               {named, layers.Options{Window: 1}},
		"needs times that are dates":                           {timed, layers.Options{Months: 1}},
		"too short":                                            {timed, layers.Options{Window: 1e-300}},
		"the coupling -1":                                      {timed, layers.Options{Coupling: -1}},
		"not among the 1 vertices":                             {csr.Layered{Vertices: 1, Batch: edges}, layers.Options{}},
		"has the time NaN":                                     {csr.Layered{Vertices: 2, Batch: edges, Times: []float64{math.NaN()}}, layers.Options{}},
		"only 0 are named":                                     {csr.Layered{Vertices: 2, Batch: edges, Layers: []uint32{0}}, layers.Options{}},
	} {
		if _, err := layers.Build(t.Context(), &c.given, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
