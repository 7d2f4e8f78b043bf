package spill

import (
	"cmp"
	"fmt"
	"math"

	"github.com/plouvain/plouvain/internal/plv"
)

// rowWriter turns sorted arcs into the sections of a file. The targets come
// first in it, and go straight there; the others wait in temporary files.
type rowWriter struct {
	out      *plv.Writer
	vertices Vertices
	directed bool
	sums     bool // repeats add up, instead of the heaviest winning
	weighs   bool // some weight may turn out not to be 1

	targets []uint32
	weights tape[float64]
	offsets tape[int64]
	loops   tape[float64]

	// The last arc stays open, since its repeats may follow.
	key    uint64
	weight float64 // 0 before the first arc

	arcs      int64
	loopCount int
	weighted  bool // some weight is not 1
	err       error
}

func newRowWriter(out *plv.Writer, vertices Vertices, options Options, weighted bool) *rowWriter {
	sums := options.Duplicates == DuplicatesSum || options.Duplicates == DuplicatesAuto && weighted
	return &rowWriter{
		out: out, vertices: vertices, directed: options.Directed, sums: sums, weighs: sums || weighted,
		targets: make([]uint32, 0, tapeBuffer),
		weights: newTape[float64](options.Folder),
		offsets: newTape[int64](options.Folder),
		loops:   newTape[float64](options.Folder),
	}
}

// add takes the next arcs in order.
func (r *rowWriter) add(sorted arcs) error {
	for i, key := range sorted.keys {
		switch weight := sorted.weight(i); {
		case key != r.key:
			r.closeArc()
			r.key, r.weight = key, weight
		case r.sums:
			r.weight += weight
		default:
			r.weight = max(r.weight, weight)
		}
	}
	return cmp.Or(r.err, r.out.Err(), r.weights.err, r.offsets.err, r.loops.err)
}

func (r *rowWriter) closeArc() {
	source, target := int(r.key>>32), uint32(r.key)
	if r.weight != 1 {
		if r.weight == 0 {
			return
		}
		r.weighted = true
		if r.weight > math.MaxFloat64 && r.err == nil {
			r.err = fmt.Errorf("repeated edges at vertex %s add up to infinity: scale the weights down",
				r.vertices.Names.Append(nil, source))
		}
	}
	if source == int(target) {
		r.loops.fill(source, 0)
		r.loops.add(r.weight)
		r.loopCount++
		return
	}
	if r.offsets.length() <= source {
		r.offsets.fill(source+1, r.arcs)
	}
	if len(r.targets) == cap(r.targets) {
		plv.Put(r.out, r.targets)
		r.targets = r.targets[:0]
	}
	r.targets = append(r.targets, target)
	if r.weighs {
		r.weights.add(r.weight)
	}
	r.arcs++
}

// finish writes all that follows the last arc.
func (r *rowWriter) finish() (Summary, error) {
	r.closeArc()
	plv.Put(r.out, r.targets)
	r.out.EndSection()
	if r.weighted {
		r.err = cmp.Or(r.err, r.weights.copyTo(r.out))
	}
	r.offsets.fill(r.vertices.Count+1, r.arcs)
	r.err = cmp.Or(r.err, r.offsets.copyTo(r.out))
	if r.loopCount > 0 {
		r.loops.fill(r.vertices.Count, 0)
		r.err = cmp.Or(r.err, r.loops.copyTo(r.out))
	}
	plv.Put(r.out, r.vertices.Sides)
	r.out.EndSection()
	if r.err != nil {
		return Summary{}, r.err
	}

	edges := int(r.arcs)
	if !r.directed {
		edges /= 2
	}
	flags := plv.Directed.If(r.directed) | plv.HasWeights.If(r.weighted) |
		plv.HasLoops.If(r.loopCount > 0) | plv.HasSides.If(r.vertices.Sides != nil)
	return Summary{Vertices: r.vertices.Count, Edges: edges + r.loopCount, SelfLoops: r.loopCount, Weighted: r.weighted},
		r.out.Finish(r.vertices.Count, r.arcs, flags, r.vertices.Names)
}

func (r *rowWriter) close() {
	r.weights.file.remove()
	r.offsets.file.remove()
	r.loops.file.remove()
}
