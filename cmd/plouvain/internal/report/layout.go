package report

// Positions come from stress minimisation by stochastic descent (Zheng, Pawar and
// Goodman 2019): every pair of discs is pulled towards its distance in the graph.
// The result is turned to lie flat, fitted to the canvas, and cleared of overlaps.
// A point is a complex number, x + iy.

import (
	"math"
	"math/cmplx"

	"github.com/plouvain/plouvain/internal/random"
)

const (
	// descentSteps is the paper's number for a converged layout.
	descentSteps = 30
	// restartPairs bounds the work spent on further starts, which small drawings
	// need most: one twist in them is plain to see.
	restartPairs, maxStarts = 3000, 6
	// separationSteps is enough to untangle a heap of a hundred discs.
	separationSteps = 80
	// maxStretch is how far the aspect ratio may change to fill the canvas.
	maxStretch = 1.35
)

type canvas struct{ width, height, margin float64 }

var (
	mainCanvas  = canvas{760, 560, 22}
	insetCanvas = canvas{280, 240, 6}
)

// spring is the wanted distance between two discs.
type spring struct {
	a, b   int
	length float64
}

// arrange returns n points whose distances follow the springs, at no set scale.
func arrange(n int, springs []spring) []complex128 {
	pairs := allDistances(n, springs)
	source := random.New(1)
	points, least := make([]complex128, n), math.Inf(1)
	for start := 0; len(pairs) > 0 && start < min(1+restartPairs/len(pairs), maxStarts); start++ {
		if candidate, stress := descend(n, pairs, &source); stress < least {
			points, least = candidate, stress
		}
	}
	layFlat(points)
	return points
}

// place moves the points onto the canvas, where discs of the given radii around
// them stay gap apart if there is room.
func place(points []complex128, radii []float64, gap float64, c canvas) {
	fit(points, radii, c)
	for step := 0; step < separationSteps && separate(points, radii, gap); step++ {
		for i, p := range points {
			room := c.margin + radii[i]
			points[i] = complex(min(max(real(p), room), c.width-room), min(max(imag(p), room), c.height-room))
		}
	}
}

// allDistances returns a spring for every pair, by Floyd and Warshall. Separate
// components are kept near enough not to shrink each other.
func allDistances(n int, springs []spring) (pairs []spring) {
	distance := make([]float64, n*n)
	for i := range distance {
		distance[i] = math.Inf(1)
	}
	for _, s := range springs {
		distance[s.a*n+s.b], distance[s.b*n+s.a] = s.length, s.length
	}
	for via := range n {
		onward := distance[via*n:][:n]
		for a := range n {
			row, first := distance[a*n:][:n], distance[a*n+via]
			for b, second := range onward {
				if first+second < row[b] {
					row[b] = first + second
				}
			}
		}
	}
	farthest := 1.0
	for a := range n {
		for b := range a {
			pairs = append(pairs, spring{a, b, distance[a*n+b]})
			if !math.IsInf(distance[a*n+b], 0) {
				farthest = max(farthest, distance[a*n+b])
			}
		}
	}
	for i := range pairs {
		if math.IsInf(pairs[i].length, 0) {
			pairs[i].length = 0.75 * farthest
		}
	}
	return pairs
}

func descend(n int, pairs []spring, source *random.Source) (points []complex128, stress float64) {
	shortest, longest := math.Inf(1), 0.0
	for _, pair := range pairs {
		shortest, longest = min(shortest, pair.length), max(longest, pair.length)
	}
	for range n {
		points = append(points, complex(source.Float64()*longest, source.Float64()*longest))
	}
	random.Shuffle(source, pairs)
	firstRate, lastRate := longest*longest, 0.03*shortest*shortest
	for step := range descentSteps {
		rate := firstRate * math.Pow(lastRate/firstRate, float64(step)/(descentSteps-1))
		stress = 0
		for _, pair := range pairs {
			between := points[pair.a] - points[pair.b]
			distance, weight := max(length(between), 1e-9), 1/(pair.length*pair.length)
			excess := distance - pair.length
			move := scale(between, min(rate*weight, 1)*excess/(2*distance))
			points[pair.a] -= move
			points[pair.b] += move
			stress += weight * excess * excess
		}
	}
	return points, stress
}

// length is cmplx.Abs without its slow care for overflow.
func length(p complex128) float64 { return math.Sqrt(real(p)*real(p) + imag(p)*imag(p)) }

func scale(p complex128, factor float64) complex128 { return complex(real(p)*factor, imag(p)*factor) }

func centreOf(points []complex128) (centre complex128) {
	for _, p := range points {
		centre += scale(p, 1/float64(len(points)))
	}
	return centre
}

// layFlat makes the principal axis horizontal, with the first point on the left.
func layFlat(points []complex128) {
	centre, moment := centreOf(points), complex128(0)
	for _, p := range points {
		moment += (p - centre) * (p - centre)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(moment)/2)
	if len(points) > 0 && real((points[0]-centre)*turn) > 0 {
		turn = -turn
	}
	for i, p := range points {
		points[i] = (p - centre) * turn
	}
}

// fit centres the points on the canvas and spreads them over it.
func fit(points []complex128, radii []float64, c canvas) {
	box := emptyBox()
	for _, p := range points {
		box = box.with(p, 0)
	}
	middle := complex(box.left+box.right, box.top+box.bottom) / 2
	// A handful of discs looks lost when spread over the whole canvas.
	usable := min(1, 0.3+0.13*math.Sqrt(float64(len(points))))
	across, down := math.MaxFloat32, math.MaxFloat32
	for i, p := range points {
		across = min(across, (c.width/2-c.margin-radii[i])/math.Abs(real(p-middle)))
		down = min(down, (c.height/2-c.margin-radii[i])/math.Abs(imag(p-middle)))
	}
	if c.width == mainCanvas.width {
		across, down = usable*across, usable*down
	}
	across, down = min(across, maxStretch*down), min(down, across)
	for i, p := range points {
		points[i] = complex(c.width/2+real(p-middle)*across, c.height/2+imag(p-middle)*down)
	}
}

// separate pushes overlapping discs apart, the smaller one further, and reports
// whether there were any.
func separate(points []complex128, radii []float64, gap float64) (moved bool) {
	for a := range points {
		for b := range a {
			between, wanted := points[a]-points[b], radii[a]+radii[b]+gap
			if math.Abs(real(between)) >= wanted || length(between) > wanted-0.5 {
				continue
			}
			if between == 0 {
				between = cmplx.Rect(1, float64(a))
			}
			push, share := scale(between, wanted/length(between)-1), radii[b]/(radii[a]+radii[b])
			points[a] += scale(push, share)
			points[b] -= scale(push, 1-share)
			moved = true
		}
	}
	return moved
}

type box struct{ left, top, right, bottom float64 }

func emptyBox() box { return box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

// with returns the box grown to hold a disc.
func (b box) with(p complex128, radius float64) box {
	return box{min(b.left, real(p)-radius), min(b.top, imag(p)-radius), max(b.right, real(p)+radius), max(b.bottom, imag(p)+radius)}
}

func (b box) widened(by float64) box {
	return box{b.left - by, b.top - by, b.right + by, b.bottom + by}
}

func (b box) meets(other box) bool {
	return b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom
}
