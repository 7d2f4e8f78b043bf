package shape

import (
	"fmt"
	"slices"
	"strings"
)

// This file finds the ends of edges by the values in the columns, where no
// header names them. The first two columns are the ends unless one of them shows
// a sign of being something else, and two others could take their place.

// verdict is a pair of columns, and why it is more likely than the first two.
type verdict struct {
	source, target *column
	evidence       string
	doubtful       bool
}

// findEnds judges the columns in their order.
func findEnds(columns []*column, bipartite bool) verdict {
	plain := verdict{source: columns[0], target: columns[1]}
	if len(columns) < 3 {
		return plain
	}
	if found, ok := pastTimes(columns); ok {
		return found
	}
	a, b, c := columns[0], columns[1], columns[2]
	if !bipartite && c.kind == words && shared(a, b) == 0 && shared(a, c) >= 2 && 2*loops(a, c) < len(a.cells) {
		return verdict{a, c, fmt.Sprintf("the names of column %d recur in column %d and not in column %d", a.at+1, c.at+1, b.at+1), true}
	}
	if !couldBeEnds(b, c) {
		return plain
	}
	sign, sure := leadsNumbers(a, b, c)
	if b.kind == words {
		sign, sure = leadsWords(a, b, c)
	}
	if sign == "" {
		return plain
	}
	return verdict{b, c, fmt.Sprintf("column %d %s, while columns %d and %d look like names of vertices", a.at+1, sign, b.at+1, c.at+1), !sure}
}

// pastTimes finds the ends after a column of times among the first two.
func pastTimes(columns []*column) (found verdict, ok bool) {
	at := slices.IndexFunc(columns[:2], (*column).holdsTimes)
	if at < 0 || shared(columns[0], columns[1]) > 0 {
		return found, false
	}
	times := columns[at]
	if other := columns[1-at]; other.holdsTimes() && (times.kind != dates || other.kind != dates) {
		return found, false // ids of ten digits look like Unix times
	}
	rest := slices.DeleteFunc(slices.Clone(columns), (*column).holdsTimes)
	if len(rest) < 2 {
		return found, false
	}
	found = findEnds(rest, true)
	a, b := found.source, found.target
	found.evidence = strings.TrimSuffix(fmt.Sprintf("column %d holds times; %s", times.at+1, found.evidence), "; ")
	ordered := at == 0 && (times.kind == dates || times.rising)
	if couldBeEnds(a, b) && (ordered || alike(a, b)) {
		return found, true
	}
	// A time before two kinds of thing, or ids that look like times before an item and its weight.
	found.doubtful = true
	return found, ordered && (b.kind == words || times.kind == dates && a.kind == words && b.kind == wholeNumbers && 3*b.distinct() >= a.distinct() && len(a.cells) >= fewRows)
}

// leadsWords returns the sign that a is no vertex, before two columns of words.
func leadsWords(a, b, c *column) (sign string, sure bool) {
	many := len(a.cells) >= fewRows
	switch {
	case shared(a, b) > 0:
		return "", false
	case a.countsRows() && (alike(b, c) || many):
		return "counts the rows", alike(b, c)
	case !alike(b, c):
		return "", false
	case a.kind == fractions:
		return "holds fractions", true
	case a.rising && a.distinct() > 2:
		return "rises as times do", true
	case a.neverRepeats():
		return "never repeats", false
	}
	return "shares no name with the next", false
}

// leadsNumbers returns the sign that a is no vertex, before two columns of whole
// numbers. Those could also be a target and a weight, so it is seldom sure.
func leadsNumbers(a, b, c *column) (sign string, sure bool) {
	switch {
	case a.kind == fractions && (a.rising || alike(b, c)):
		return "holds fractions", true
	case len(a.cells) < fewRows || b.distinct() < 3:
		return "", false
	case a.countsRows():
		if isRowIndex(a, b, c) {
			return "counts the rows", false
		}
	case a.kind != wholeNumbers:
		if a.neverRepeats() && alike(b, c) {
			return "never repeats", false
		}
	case a.rising && a.distinct() > 2 && a.step >= 5*max(b.step, c.step):
		return "rises in steps, as times do", false
	case len(a.cells) < 3*fewRows || loops(b, c) > 0 || listsEachOnce(a, b): // as of users, their few items and ratings
	case alike(b, c) && a.distinct() > 2 && (a.least > max(b.greatest, c.greatest) || a.rising && 2*a.least > b.least+b.greatest || a.greatest > 4*max(b.greatest, c.greatest)):
		if a.rising {
			return "rises as times do", false
		} else if a.neverRepeats() {
			return "never repeats", false
		}
	}
	return "", false
}

// isRowIndex tells a column that counts the rows from the sources of a weighted
// tree, path, ring or matching, which also come one to a row and in order.
func isRowIndex(a, b, c *column) bool {
	switch {
	case 2*c.distinct() < b.distinct():
		return false
	case loops(a, b) > 0:
		return true
	case below(b, c) && b.rising && !b.neverRepeats() && (shared(a, b) == 0 || 2*shared(b, c) >= b.distinct()):
		return true // edges in order, each from its lower end
	case b.countsRows():
		return false
	}
	forest := 2*shared(a, b) >= b.distinct() && (below(a, b) || below(b, a) || b.neverRepeats())
	return !forest && alike(b, c)
}

// listsEachOnce reports whether the rows are sorted by a and then by b, with
// several different b for each a, as are those of a sorted list of edges.
func listsEachOnce(a, b *column) bool {
	for i := 1; i < len(a.cells); i++ {
		if a.numbers[i] == a.numbers[i-1] && b.numbers[i] <= b.numbers[i-1] {
			return false
		}
	}
	return a.rising && 3*a.distinct() <= 2*len(a.cells)
}
