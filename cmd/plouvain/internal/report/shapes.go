package report

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// maxSlices is how many colours can be told apart in one vertex.
	maxSlices = 8
	// hollow is the colour of a vertex in no community.
	hollow = -2
)

func turnsLeft(a, b, c complex128) bool { return real(b-a)*imag(c-a) > imag(b-a)*real(c-a) }

// convexHull is Andrew's monotone chain. It reorders the points.
func convexHull(points []complex128) (corners []complex128) {
	slices.SortFunc(points, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(a), real(b)), cmp.Compare(imag(a), imag(b))) })
	for range 2 {
		start := len(corners)
		for _, p := range points {
			for n := len(corners); n >= start+2 && !turnsLeft(corners[n-2], corners[n-1], p); n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, p)
		}
		corners = corners[:len(corners)-1]
		slices.Reverse(points)
	}
	return corners
}

// encloses reports whether p lies inside a hull from convexHull.
func encloses(corners []complex128, p complex128) bool {
	for i, corner := range corners {
		if !turnsLeft(corner, corners[(i+1)%len(corners)], p) {
			return false
		}
	}
	return true
}

// slice divides the disc equally among two or more colours.
func (d *disc) slice(colours []int) {
	centre := complex(float64(d.X), float64(d.Y))
	rim := func(i int) string {
		point := centre + cmplx.Rect(float64(d.R), 2*math.Pi*(float64(i)/float64(len(colours))-0.25))
		return fmt.Sprintf("%.1f %.1f", real(point), imag(point))
	}
	for i, colour := range colours {
		d.Slices = append(d.Slices, slice{colour, fmt.Sprintf("M%d %dL%sA%d %d 0 0 1 %sZ", d.X, d.Y, rim(i), d.R, d.R, rim(i+1))})
	}
}
