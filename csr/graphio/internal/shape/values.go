package shape

import (
	"cmp"
	"slices"
)

// This file is the one check of the ends, for a table whose header does not name them. Each pair of
// columns gets points for what bears it out, and the best pair is taken only if it has no rival.

// pair is two columns that could be the ends. The leading pair is the first two that could hold names.
type pair struct {
	a, b    *column
	points  int
	reason  string
	leading bool
	mutual  bool // both columns draw on the same vertices
	twins   bool // the headings differ by one word
}

// judge scores two columns as the ends. They get 2 points if they share words. They get 1 if they hold like numbers, which
// two counts also do, or names that recur without being shared. Matching headings add a point, and so does being the
// leading pair with names of one kind.
func judge(a, b *column, leading bool) pair {
	p := pair{a: a, b: b, leading: leading}
	parallel, opposed := compareHeadings(a.heading, b.heading)
	rows, common, loops := len(a.cells), shared(a, b), loops(a, b)
	trusted := leading || opposed
	switch {
	case loops == min(a.filled, b.filled):
	case max(a.kind, b.kind) == words && common >= min(2, 1+rows/fewRows) && (a.kind == b.kind || 2*common > p.breadth()) &&
		(trusted || 2*loops < rows && p.breadth() > 2):
		p.points, p.mutual, p.reason = 2, true, "share their names"
	case max(a.kind, b.kind) < words && (alike(a, b) || leading && 2*common > p.breadth()) &&
		(trusted || (parallel || b.at == a.at+1) && rows >= fewRows && couldBeEnds(a, b) && !a.countsRows() && !b.countsRows() && !b.holdsTimes()):
		p.points, p.mutual, p.reason = 1, true, "hold like numbers"
	case opposed && a.kind == b.kind && (leading || a.recurs() || b.recurs()),
		a.recurs() && b.recurs() && (leading || a.seemsNames() && b.seemsNames()):
		p.points, p.reason = 1, "hold names that recur"
	}
	if p.points == 0 {
		return p
	}
	p.twins = opposed || parallel && p.mutual && a.seemsNames()
	if p.twins {
		p.points, p.reason = p.points+1, p.reason+", under headings that differ by one word"
	} else if a.heading != "" && a.recurs() && b.recurs() && nameTwoKinds(a.heading, b.heading) {
		p.points++
	}
	// A column of layers or times can share small numbers with the vertices by chance. Taken as an end,
	// it gives many self-loops, or has few values and gives repeated edges. Such a pair gets no point for leading.
	balanced := 3*p.breadth() >= max(a.distinct(), b.distinct())
	if leading && (opposed || p.mutual && (a.kind == words && 4*loops <= rows || 20*loops <= rows && (balanced || isSimple(a, b)))) {
		p.points++
	}
	return p
}

// breadth is the number of distinct values in the column that has fewer. It is small if that column is a category.
func (p pair) breadth() int { return min(p.a.distinct(), p.b.distinct()) }

// rank returns the pairs that the values bear out, best first, and whether the first is without a rival.
// lead is the verdict on the first two columns.
func rank(columns []*column, lead pair) (pairs []pair, sure bool) {
	listed := lead.points > 0 && isSimple(lead.a, lead.b) // the other columns then more likely describe the edges
	for i, a := range columns {
		for _, b := range columns[max(i+1, 2):] {
			p := judge(a, b, false)
			weak := !p.mutual && !p.twins
			switch {
			case p.mutual && a == lead.b && !lead.mutual && lead.a.risesInSteps() && (2*shared(a, b) > p.breadth() && loops(a, b) == 0 || p.breadth() > 100):
				// The first column may be a clock. Weights seldom take 100 values, or match the targets without a self-loop.
				pairs = append(pairs, p)
			case p.points == 0, listed && (weak || p.points == 1 || !p.twins && p.isCategoryBeside(lead)):
			case weak && (lead.points > 1 || lead.points == 1 && p.breadth() <= 2*lead.breadth()):
			default:
				pairs = append(pairs, p)
			}
		}
	}
	if lead.points > 1 {
		pairs = slices.Insert(pairs, 0, lead)
	} else if lead.points == 1 {
		pairs = append(pairs, lead)
	}
	byPoints := func(p, q pair) int { return cmp.Compare(q.points, p.points) }
	slices.SortStableFunc(pairs, byPoints)
	pairs = withoutAttributes(pairs[:min(len(pairs), comparedPairs)])
	slices.SortStableFunc(pairs, byPoints)
	if len(pairs) == 0 {
		return nil, false
	}
	best := pairs[0]
	return pairs, (best.leading || best.points > 1) && !slices.ContainsFunc(pairs[1:], func(rival pair) bool {
		switch {
		case best.leading:
			return rival.points == best.points && !best.mutual && !best.twins
		case rival.leading: // a later pair beats it only with twin headings, over values that are neither categories nor measurements
			return rival.mutual && rival.points > 1 || !best.twins || !best.mutual || best.isCategoryBeside(rival) || listed && !best.a.seemsNames()
		}
		return rival.points == best.points || best.isCategoryBeside(rival) && rival.points > 1
	})
}

// comparedPairs bounds the work on a wide table.
const comparedPairs = 12

func (p pair) isCategoryBeside(other pair) bool {
	return p.breadth() <= 2*fewRows && 4*p.breadth() <= other.breadth()
}

// withoutAttributes drops the pairs that only describe the ends in another pair, as the families of two people
// or the names of two stations do, and those that are mere categories beside a pair with as many points.
func withoutAttributes(pairs []pair) []pair {
	for i := len(pairs) - 1; i >= 0; i-- {
		q := pairs[i]
		for j, p := range pairs {
			describes := i != j && p.determines(q) && (!q.determines(p) || p.namesBetter(q))
			if describes || q.isCategoryBeside(p) && p.points >= q.points && (p.twins || p.mutual && (!q.leading || !q.mutual)) && !q.a.rising {
				if describes {
					pairs[j].points = max(p.points, q.points)
				}
				pairs = slices.Delete(pairs, i, i+1)
				break
			}
		}
	}
	return pairs
}

// determines reports whether each name in p nearly always has the same value beside it in q, at either end.
func (p pair) determines(q pair) bool {
	if !p.mutual || p.a == q.a || p.b == q.b {
		return false
	}
	beside, repeats, conflicts := map[string]string{}, 0, 0
	for _, end := range [][2]*column{{p.a, q.a}, {p.b, q.b}} {
		for row, name := range end[0].cells {
			value := end[1].cells[row]
			switch before, met := beside[name]; {
			case isGap(name) || isGap(value):
			case !met:
				beside[name] = value
			case before == value:
				repeats++
			default:
				conflicts++
			}
		}
	}
	return 4*repeats >= len(p.a.cells) && 20*conflicts < repeats
}

// namesBetter compares two pairs that name the same vertices: by fewer gaps, and then by place.
func (p pair) namesBetter(q pair) bool {
	return cmp.Or(q.a.filled+q.b.filled-p.a.filled-p.b.filled, p.a.at-q.a.at) < 0
}

// isSimple reports whether two columns list no edge twice.
func isSimple(a, b *column) bool {
	seen := map[[2]string]bool{}
	for row, name := range a.cells {
		seen[[2]string{name, b.cells[row]}] = true
	}
	return len(seen) == len(a.cells)
}

// isRowIndex reports whether a may only number the rows, which makes it share small numbers with b by chance.
// The sources of a path, a matching or a tree also come one to a row, but their targets never repeat or lie to one side of them.
func isRowIndex(a, b, c *column) bool {
	sortedEdges := b.rising && below(b, c) && 2*shared(b, c) >= b.distinct()
	tree := 2*shared(a, b) >= b.distinct() && (below(a, b) || below(b, a)) && !sortedEdges
	return a.kind == wholeNumbers && a.neverRepeats() && (a.rising || 3*b.distinct() < a.distinct()) && !tree && !b.countsRows() && (b.recurs() || !alike(a, b))
}
