package collective

import (
	"slices"
	"sort"
)

// Bounds shares vertices among ranks: rank r owns those from Bounds[r] up to
// Bounds[r+1]. A rank may own none.
type Bounds []int

// Balance gives each rank about the same number of arcs and vertices together.
// offset(v) is the number of arcs before vertex v; it is asked only a few times
// for each rank. The bounds never fall, even if the offsets do.
func Balance(ranks, vertices int, offset func(v int) int64) Bounds {
	bounds, total := make(Bounds, ranks+1), offset(vertices)+int64(vertices)
	for rank := 1; rank < ranks; rank++ {
		lo, share := bounds[rank-1], total*int64(rank)/int64(ranks)
		bounds[rank] = lo + sort.Search(vertices-lo, func(i int) bool { return offset(lo+i)+int64(lo+i) >= share })
	}
	bounds[ranks] = vertices
	return bounds
}

// Vertices returns the number of vertices on all ranks.
func (b Bounds) Vertices() int { return b[len(b)-1] }

// Owner returns the rank that owns v.
func (b Bounds) Owner(v int) int { return sort.SearchInts(b, v+1) - 1 }

// Part is one rank's rows of an undirected graph. They keep the promises of a
// csr.Graph's. The arrays may lie in a mapped file, and must not be changed.
type Part struct {
	Bounds Bounds
	// Lo and Hi are this rank's bounds. Row i belongs to vertex Lo+i.
	Lo, Hi int
	// Offsets has Hi-Lo+1 entries, from 0 to len(Targets).
	Offsets []int64
	// Targets are vertices of the whole graph.
	Targets []uint32
	// Weights has one entry for each target. It is nil, on all ranks or none, if all weigh 1.
	Weights []float64
	// Loops has the weight of each row's self-loop, or 0. It may be nil if there is none.
	Loops []float64
	// Release takes the pages of a mapped file out of the process's memory. The
	// arrays stay valid, and any goroutine may call it.
	Release func()
}

// Row returns the targets of a row.
func (p *Part) Row(row uint32) []uint32 { return p.Targets[p.Offsets[row]:p.Offsets[row+1]] }

// DropWeights makes every edge weigh 1.
func (p *Part) DropWeights() {
	p.Weights, p.Loops = nil, slices.Clone(p.Loops)
	for row, weight := range p.Loops {
		if weight > 0 {
			p.Loops[row] = 1
		}
	}
}

// Whole is a graph that [Cut] can take a part of, such as a csr.Graph.
type Whole interface {
	Rows() (offsets []int64, targets []uint32, weights []float64)
	SelfLoops() int
	Loop(v int) float64
}

// Cut returns this rank's part of a graph that is all in memory, as in a test.
func Cut(w *World, g Whole) *Part {
	offsets, targets, weights := g.Rows()
	bounds := Balance(w.Size(), len(offsets)-1, func(v int) int64 { return offsets[v] })
	lo, hi := bounds[w.Rank()], bounds[w.Rank()+1]
	part := &Part{Bounds: bounds, Lo: lo, Hi: hi, Targets: targets[offsets[lo]:offsets[hi]], Release: func() {}}
	for _, offset := range offsets[lo : hi+1] {
		part.Offsets = append(part.Offsets, offset-offsets[lo])
	}
	if weights != nil {
		part.Weights = weights[offsets[lo]:offsets[hi]]
	}
	for v := lo; v < hi && g.SelfLoops() > 0; v++ {
		part.Loops = append(part.Loops, g.Loop(v))
	}
	return part
}
