package layers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/multilayer"
	"github.com/plouvain/plouvain/sched"
)

// mostTerms bounds windows × layers × signs, because each worker of a search may hold a sum for every one.
const mostTerms = 1 << 21

// Build makes a network of some edges, which it neither changes nor keeps. Its time and memory follow the edges,
// whatever the number of layers or windows, and its result does not depend on the threads.
func Build(ctx context.Context, given *csr.Layered, options Options) (*Network, error) {
	if err := validate(given); err != nil {
		return nil, err
	}
	if err := options.validate(given); err != nil {
		return nil, err
	}
	b := builder{Network: &Network{layers: layersOf(given, options)}, given: given, options: options}
	var memory arena.Arena
	defer memory.Free()
	err := sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		b.team, b.rows = team, sortArcs(team, &memory, given, b.layers, options)
		if err := b.survey(); err != nil {
			return err
		}
		if err := b.numberVertices(); err != nil {
			return err
		}
		b.link()
		return b.sumGraph(ctx)
	})
	if err != nil {
		return nil, err
	}
	return b.Network, nil
}

func layersOf(given *csr.Layered, options Options) []layer {
	if given.Layers == nil && len(given.LayerNames) == 0 {
		return []layer{{weight: 1}}
	}
	layers := make([]layer, max(len(given.LayerNames), 1))
	for i, name := range given.LayerNames {
		layers[i] = layer{name, 1, options.Resolutions[name]}
		if weight, isGiven := options.Weights[name]; isGiven {
			layers[i].weight = weight
		}
	}
	return layers
}

type builder struct {
	*Network
	given   *csr.Layered
	options Options
	team    *sched.Team
	rows    [][]arc
	// Under time each given vertex has a run of windows that it is in, and of the graph's vertices for them.
	first              []int64 // by given vertex, and one more: where its run starts
	windowsIn, numbers []uint32
}

// survey finds the windows and the signs, and settles the weights of the layers.
func (b *builder) survey() error {
	sizes, starts := make([]float64, len(b.layers)), make(map[float64]bool)
	b.signs = 1
	for v, row := range b.rows {
		for i, a := range row {
			sizes[a.layer] += float64(math.Abs(a.weight) * endsAt(a, v))
			if a.weight < 0 {
				b.signs = 2
			}
			if b.given.Times != nil && (i == 0 || a.start != row[i-1].start) {
				starts[a.start] = true
			}
		}
	}
	if b.given.Times != nil {
		b.windows = slices.AppendSeq([]float64{}, maps.Keys(starts))
		slices.Sort(b.windows)
	}
	total := 0.0
	for i, size := range sizes {
		if b.options.Equal {
			b.layers[i].weight = 0
			if size > 0 {
				b.layers[i].weight = 1 / size
			}
		}
		total += float64(b.layers[i].weight * size)
	}
	terms := int64(max(len(b.windows), 1)) * int64(len(b.layers)*b.signs)
	switch {
	case !isFinite(2 * total):
		return errors.New("the weights of the edges, times those of their layers, are too large to be added up")
	case len(b.windows) > 0 && !(isFinite(b.windows[0]) && isFinite(b.windows[len(b.windows)-1])):
		return fmt.Errorf("a window of %v is too short for these times", b.options.Window)
	case !slices.ContainsFunc(b.layers, func(l layer) bool { return l.weight > 0 }) && len(b.options.Weights) > 0:
		return errors.New("every layer has the weight 0")
	case terms > mostTerms:
		return fmt.Errorf("%d windows of %d layers are too many: choose a longer window", len(b.windows), len(b.layers))
	}
	if len(b.layers) == 1 && b.windows == nil { // the weight of the only layer changes nothing
		b.layers[0].weight = 1
	}
	b.totals = make([]float64, terms)
	return nil
}

// endsAt returns how many ends of an arc's edge are at its vertex.
func endsAt(a arc, v int) float64 {
	if int(a.target) == v {
		return 2
	}
	return 1
}

// eachWindow calls visit with a vertex's arcs in each of its windows. Without time it has one, even if it has no arc.
func (b *builder) eachWindow(v int, visit func(arcs []arc)) {
	if b.windows == nil {
		visit(b.rows[v])
		return
	}
	for row := b.rows[v]; len(row) > 0; {
		end := 1
		for end < len(row) && row[end].start == row[0].start {
			end++
		}
		visit(row[:end])
		row = row[end:]
	}
}

// numberVertices gives the graph a vertex for each given one in each of its windows.
func (b *builder) numberVertices() error {
	b.first = make([]int64, len(b.rows)+1)
	b.team.Ranges(len(b.rows), verticesPerTask, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			b.eachWindow(v, func([]arc) { b.first[v]++ })
		}
	})
	count := sched.Scan(b.team, b.first)
	if count > csr.MaxVertices {
		return fmt.Errorf("the vertices of all windows come to %d, above the limit of %d", count, csr.MaxVertices)
	}
	b.starts = make([]int64, count+1)
	if b.windows == nil {
		return nil
	}
	b.windowsIn, b.numbers = make([]uint32, count), make([]uint32, count)
	b.team.Ranges(len(b.rows), verticesPerTask, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			next := b.first[v]
			b.eachWindow(v, func(arcs []arc) {
				window, _ := slices.BinarySearch(b.windows, arcs[0].start)
				b.windowsIn[next] = uint32(window)
				next++
			})
		}
	})
	b.numberByWindow()
	return nil
}

// numberByWindow keeps each window's vertices together, so that a sweep finds their neighbours in the cache. It also couples them.
func (b *builder) numberByWindow() {
	var memory arena.Arena
	defer memory.Free()
	for v, i := range bucket.Group(b.team, &memory, b.windowsIn, len(b.windows)).Items {
		b.numbers[i] = uint32(v)
	}
	b.vertexOf, b.windowOf = make([]uint32, len(b.numbers)), make([]uint32, len(b.numbers))
	for given := range b.rows {
		for i := b.first[given]; i < b.first[given+1]; i++ {
			v, window := b.numbers[i], b.windowsIn[i]
			b.vertexOf[v], b.windowOf[v] = uint32(given), window
			if i > b.first[given] && b.windowsIn[i-1]+1 == window && !b.options.Uncoupled {
				b.couplings.Edges = append(b.couplings.Edges, csr.Edge{From: b.numbers[i-1], To: v})
			}
		}
	}
	b.couplings.Weights = slices.Repeat([]float64{cmp.Or(b.options.Coupling, 1)}, len(b.couplings.Edges))
}

// vertexIn returns the graph's vertex for a given one in a window that it is in.
func (b *builder) vertexIn(v, window uint32) uint32 {
	if b.windows == nil {
		return v
	}
	place, _ := slices.BinarySearch(b.windowsIn[b.first[v]:b.first[v+1]], window)
	return b.numbers[b.first[v]+int64(place)]
}

// eachVertex calls visit for the graph's vertices of some given ones.
func (b *builder) eachVertex(lo, hi int, visit func(v, given int, window uint32, arcs []arc)) {
	for given := lo; given < hi; given++ {
		i := b.first[given]
		b.eachWindow(given, func(arcs []arc) {
			if b.windows == nil {
				visit(given, given, 0, arcs)
			} else {
				visit(int(b.numbers[i]), given, b.windowsIn[i], arcs)
			}
			i++
		})
	}
}

// link lists the edges between the graph's vertices, and each one's volumes.
func (b *builder) link() {
	b.links = make([]links, (len(b.rows)+verticesPerTask-1)/verticesPerTask)
	lists := make([][]multilayer.Part, len(b.links))
	b.team.Ranges(len(b.rows), verticesPerTask, func(_, lo, hi int) {
		l, list := &b.links[lo/verticesPerTask], &lists[lo/verticesPerTask]
		var ends []multilayer.Part
		b.eachVertex(lo, hi, func(v, given int, window uint32, arcs []arc) {
			ends = ends[:0]
			for _, a := range arcs {
				term, weight := b.termOf(window, a.layer, a.weight), b.layers[a.layer].weight*math.Abs(a.weight)
				ends = append(ends, multilayer.Part{Term: term, Volume: weight * endsAt(a, given)})
				if int(a.target) <= given {
					l.Edges = append(l.Edges, csr.Edge{From: uint32(v), To: b.vertexIn(a.target, window)})
					l.Weights, l.terms = append(l.Weights, weight), append(l.terms, term)
				}
			}
			summed := sumByTerm(ends)
			*list, b.starts[v] = append(*list, summed...), int64(len(summed))
		})
	})
	b.list = make([]multilayer.Part, sched.Scan(b.team, b.starts))
	b.team.Ranges(len(b.rows), verticesPerTask, func(_, lo, hi int) {
		list := lists[lo/verticesPerTask]
		b.eachVertex(lo, hi, func(v, _ int, _ uint32, _ []arc) { list = list[copy(b.list[b.starts[v]:b.starts[v+1]], list):] })
	})
	for _, part := range b.list {
		b.totals[part.Term] += part.Volume
	}
}

// sumByTerm sums some parts in place.
func sumByTerm(parts []multilayer.Part) []multilayer.Part {
	slices.SortFunc(parts, func(a, b multilayer.Part) int { return cmp.Compare(a.Term, b.Term) })
	summed := parts[:0]
	for _, part := range parts {
		if last := len(summed) - 1; last >= 0 && summed[last].Term == part.Term {
			summed[last].Volume += part.Volume
		} else {
			summed = append(summed, part)
		}
	}
	return summed
}

// sumGraph builds the graph, and the signed weight of each of its arcs.
func (b *builder) sumGraph(ctx context.Context) (err error) {
	batches := []csr.Batch{b.couplings}
	for _, l := range b.links {
		batches = append(batches, l.Batch)
	}
	has := func(is func(weight float64) bool) bool {
		return slices.ContainsFunc(batches, func(batch csr.Batch) bool { return slices.ContainsFunc(batch.Weights, is) })
	}
	b.whole = !has(func(weight float64) bool { return weight != math.Trunc(weight) })
	options := csr.Options{Vertices: len(b.starts) - 1, Threads: b.options.Threads}
	if b.windows == nil {
		options.Names = b.given.Names
	}
	if len(b.layers) == 1 && !has(func(weight float64) bool { return weight != 1 }) {
		for i := range batches {
			batches[i].Weights = nil
		}
	}
	b.graph, _, err = csr.Build(ctx, batches, options)
	if err == nil && b.Signed() {
		b.signArcs()
	}
	return err
}

func (b *builder) signArcs() {
	offsets, targets, weights := b.graph.Rows()
	b.signed = slices.Clone(weights)
	if weights == nil {
		b.signed = slices.Repeat([]float64{1}, len(targets))
	}
	b.team.Ranges(len(b.rows), verticesPerTask, func(_, lo, hi int) {
		b.eachVertex(lo, hi, func(v, given int, window uint32, arcs []arc) {
			for _, a := range arcs {
				if a.weight > 0 || int(a.target) == given {
					continue
				}
				if place, found := slices.BinarySearch(targets[offsets[v]:offsets[v+1]], b.vertexIn(a.target, window)); found {
					b.signed[offsets[v]+int64(place)] += float64(2 * b.layers[a.layer].weight * a.weight)
				}
			}
		})
	})
}
