package report

// A line that runs under a disc seems to end there, so lines are led around the discs that they do not join.

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// lineClearance is the visible gap between a line and such a disc.
	lineClearance = 2.5
	// A curve's two control points each move sideways by up to maxBends steps of bendStep times its length.
	maxBends, bendStep = 6, 0.09
	// curvePieces is the number of straight pieces that stand for a curve in the search for a clear one.
	curvePieces = 12
	// A weaving line advances by weaveStride at a time, in one of the lanes on either side, and changes by up to maxSwerve lanes.
	weaveStride, laneWidth = 12.0, 2.0
	sideLanes, maxSwerve   = 40, 9
)

// bends lists the sideways steps of the two control points, the gentlest curves first.
var bends = func() (all [][2]int) {
	for first := -maxBends; first <= maxBends; first++ {
		for second := -maxBends; second <= maxBends; second++ {
			all = append(all, [2]int{first, second})
		}
	}
	effort := func(b [2]int) int { return b[0]*b[0] + b[1]*b[1] + (b[0]-b[1])*(b[0]-b[1]) }
	slices.SortStableFunc(all, func(a, b [2]int) int { return cmp.Compare(effort(a), effort(b)) })
	return all
}()

// course is the two ends of a line, and what is in its way.
type course struct {
	from, to  complex128
	obstacles []obstacle
	extent    box // of all the discs, which the drawing is cropped to
}

// obstacle is a disc, grown by the room that the line needs.
type obstacle struct {
	centre complex128
	radius float64
}

// route returns the SVG path of a link: a gentle curve if one is clear of the other discs, else a line that weaves
// between them. If there is no way through, it returns the straight line from rim to rim, and false.
func route(points []complex128, radii []float64, l link, width float64) (path string, isClear bool) {
	c := course{from: points[l.a], to: points[l.b], extent: emptyBox()}
	reach := max(maxBends*bendStep*length(c.to-c.from), sideLanes*laneWidth)
	for i, p := range points {
		c.extent = c.extent.with(p, radii[i]+lineClearance)
		radius := radii[i] + width/2 + lineClearance
		if i != l.a && i != l.b && distanceToSegment(p, c.from, c.to) < reach+radius {
			c.obstacles = append(c.obstacles, obstacle{p, radius})
		}
	}
	for _, attempt := range []func() string{c.curve, c.weave} {
		if path := attempt(); path != "" {
			return path, true
		}
	}
	direction := cmplx.Rect(1, cmplx.Phase(c.to-c.from))
	return straight(c.from+scale(direction, radii[l.a]), c.to-scale(direction, radii[l.b])), false
}

func straight(from, to complex128) string { return "M" + coordinates(from) + " " + coordinates(to) }

func (c course) isBlocked(start, end complex128) bool {
	return !c.extent.meets(emptyBox().with(end, 0)) || slices.ContainsFunc(c.obstacles, func(o obstacle) bool {
		return distanceToSegment(o.centre, start, end) < o.radius
	})
}

// curve returns the gentlest Bézier curve that is clear, or "".
func (c course) curve() string {
	along := c.to - c.from
	for _, bend := range bends {
		first, second := c.from+along*complex(1.0/3, bendStep*float64(bend[0])), c.from+along*complex(2.0/3, bendStep*float64(bend[1]))
		at := func(piece int) complex128 {
			t := float64(piece) / curvePieces
			return scale(c.from, (1-t)*(1-t)*(1-t)) + scale(first, 3*(1-t)*(1-t)*t) + scale(second, 3*(1-t)*t*t) + scale(c.to, t*t*t)
		}
		piece := 0
		for piece < curvePieces && !c.isBlocked(at(piece), at(piece+1)) {
			piece++
		}
		switch {
		case piece < curvePieces:
		case bend == [2]int{}:
			return straight(c.from, c.to)
		default:
			return "M" + coordinates(c.from) + "C" + coordinates(first) + " " + coordinates(second) + " " + coordinates(c.to)
		}
	}
	return ""
}

// weave returns the clear line with the least sum of squared changes of lane, found by dynamic programming, or "".
func (c course) weave() string {
	const lanes = 2*sideLanes + 1
	steps := max(2, round(length(c.to-c.from)/weaveStride))
	sideways := cmplx.Rect(laneWidth, cmplx.Phase(c.to-c.from)+math.Pi/2)
	at := func(step, lane int) complex128 {
		return c.from + scale(c.to-c.from, float64(step)/float64(steps)) + scale(sideways, float64(lane-sideLanes))
	}
	type arrival struct{ cost, from int } // cost 0 means that there is none
	best := make([][lanes]arrival, steps+1)
	best[0][sideLanes].cost = 1
	for step := 1; step <= steps; step++ {
		near := c.near(at(step, 0), at(step, lanes-1), 2*weaveStride)
		for lane := range lanes {
			to, here := &best[step][lane], near.near(at(step, lane), at(step, lane), 2*weaveStride)
			for from := max(0, lane-maxSwerve); from < min(lanes, lane+maxSwerve+1); from++ {
				before := best[step-1][from].cost
				cost := before + (lane-from)*(lane-from)
				if before > 0 && (to.cost == 0 || cost < to.cost) && !here.isBlocked(at(step-1, from), at(step, lane)) {
					*to = arrival{cost, from}
				}
			}
		}
	}
	if best[steps][sideLanes].cost == 0 {
		return ""
	}
	var points []complex128
	for step, lane := steps, sideLanes; step >= 0; step-- {
		points, lane = append(points, at(step, lane)), best[step][lane].from
	}
	return rounded(points)
}

// near keeps only the obstacles within margin of a segment.
func (c course) near(start, end complex128, margin float64) course {
	all := c.obstacles
	c.obstacles = nil
	for _, o := range all {
		if distanceToSegment(o.centre, start, end) < o.radius+margin {
			c.obstacles = append(c.obstacles, o)
		}
	}
	return c
}

// rounded returns the path through the middles of a line's pieces that rounds off each corner.
func rounded(points []complex128) string {
	path := "M" + coordinates(points[0])
	for i := 1; i < len(points)-1; i++ {
		path += "Q" + coordinates(points[i]) + " " + coordinates((points[i]+points[i+1])/2)
	}
	return path + "L" + coordinates(points[len(points)-1])
}

func distanceToSegment(p, start, end complex128) float64 {
	along := end - start
	share := real((p-start)*cmplx.Conj(along)) / max(real(along*cmplx.Conj(along)), 1e-9)
	return length(p - start - scale(along, min(max(share, 0), 1)))
}
