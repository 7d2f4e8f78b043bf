package report

// maxShelf is the share of the canvas that unlinked discs may take.
const maxShelf = 0.4

// layOut returns the centres of discs with the given radii. Those without a
// spring go on a shelf at the bottom: among the others they would seem linked.
func layOut(radii []float64, springs []spring, gap float64, c canvas) []complex128 {
	isLinked := make([]bool, len(radii))
	for _, s := range springs {
		isLinked[s.a], isLinked[s.b] = true, true
	}
	points, height := shelve(radii, isLinked, gap, c)
	if len(springs) == 0 || height > maxShelf*c.height {
		points = arrange(len(radii), springs)
		place(points, radii, gap, c)
		return points
	}

	position := make([]int, len(radii))
	var linkedRadii []float64
	for i, radius := range radii {
		if isLinked[i] {
			position[i], linkedRadii = len(linkedRadii), append(linkedRadii, radius)
		}
	}
	renumbered := make([]spring, len(springs))
	for i, s := range springs {
		renumbered[i] = spring{position[s.a], position[s.b], s.length}
	}
	linked := arrange(len(linkedRadii), renumbered)
	c.height -= height
	place(linked, linkedRadii, gap, c)
	bottom := 0.0
	for i, p := range linked {
		bottom = max(bottom, imag(p)+linkedRadii[i])
	}
	for i := range points {
		if points[i] += complex(0, bottom); isLinked[i] {
			points[i] = linked[position[i]]
		}
	}
	return points
}

// shelve sets the discs that are not linked in rows, and returns their height.
func shelve(radii []float64, isLinked []bool, gap float64, c canvas) (points []complex128, height float64) {
	points = make([]complex128, len(radii))
	widest, count := 0.0, 0
	for i, radius := range radii {
		if !isLinked[i] {
			widest, count = max(widest, radius), count+1
		}
	}
	pitch := 2*widest + gap/2
	perRow, slot := max(1, min(count, int((c.width-2*c.margin)/pitch))), 0
	for i := range radii {
		if !isLinked[i] {
			height = gap/2 + pitch*float64(1+slot/perRow)
			points[i] = complex(c.width/2+pitch*(float64(slot%perRow)-float64(perRow-1)/2), height-widest)
			slot++
		}
	}
	return points, height
}
