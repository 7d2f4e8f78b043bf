package shape

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// valueKind is what all the cells of a column are.
type valueKind int

const (
	wholeNumbers valueKind = iota
	fractions              // numbers, of which some are not whole
	dates                  // dates or times of day
	words                  // anything else
)

// fewRows is the fewest rows in which a pattern of small numbers means more than chance.
const fewRows = 6

// column is what the sample shows of one column.
type column struct {
	at      int
	heading string
	cells   []string       // by row, "" where empty; 7.0 is written 7
	counts  map[string]int // of each value
	filled  int            // the cells that are no gaps
	kind    valueKind

	// Of numbers only.
	numbers         []float64 // by row
	least, greatest float64
	rising          bool // no value is below the one above it
}

var dateOrTime = regexp.MustCompile(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d:\d\d)([ T.,+Z].*)?$`)

func profile(rows []table.Row, at int) *column {
	c := &column{at: at, cells: make([]string, len(rows)), counts: map[string]int{}, numbers: make([]float64, len(rows))}
	numbers, whole, dated := 0, 0, 0
	for i, row := range rows {
		cell := cellAt(row, at)
		if isGap(cell) {
			c.cells[i], c.numbers[i] = cell, c.numbers[max(0, i-1)]
			if cell != "" {
				c.counts[cell]++
			}
			continue
		}
		if plain, isWhole := numeral.WholeNumber(cell); isWhole {
			cell, whole = plain, whole+1
		} else if cell[0] == '+' && numeral.IsDigits(cell[1:]) { // a telephone number
			whole++
		}
		if table.IsNumber(cell) {
			c.numbers[i], _ = numeral.DecimalMark('.').ParseWeight(cell) // one out of range counts as 0
			numbers++
		} else if dated == c.filled && dateOrTime.MatchString(cell) {
			dated++
		}
		c.cells[i] = cell
		c.counts[cell]++
		c.filled++
	}
	switch c.filled {
	case whole:
		c.kind = wholeNumbers
	case numbers:
		c.kind = fractions
	case dated:
		c.kind = dates
	default:
		c.kind = words
	}
	if c.kind <= fractions && len(rows) > 0 {
		c.least, c.greatest, c.rising = slices.Min(c.numbers), slices.Max(c.numbers), slices.IsSorted(c.numbers)
	}
	return c
}

func isGap(cell string) bool { return cell == "-" || table.IsMissing(cell) }

func cellAt(row table.Row, at int) string { return table.CellAt(row.Fields, at) }

func (c *column) distinct() int { return len(c.counts) }

func (c *column) neverRepeats() bool { return c.distinct() == len(c.cells) }

// recurs reports whether some value repeats in a column that is not constant.
func (c *column) recurs() bool { return c.distinct() > 1 && c.distinct() < c.filled }

// seemsNames reports whether a column holds words or is headed as an id, and has more values than a category would.
// Numbers under another heading could be counts.
func (c *column) seemsNames() bool {
	return (c.kind == words || isID(c.heading)) && c.distinct() > min(3, len(c.cells)/fewRows)
}

// countsRows reports whether a column rises like row numbers, which may have the gaps that a filter leaves.
func (c *column) countsRows() bool { return c.kind == wholeNumbers && c.rising && c.neverRepeats() }

// risesInSteps reports whether a column rises by 5 or more on average, as times do. Sorted ids with gaps do so too.
func (c *column) risesInSteps() bool {
	return c.rising && c.greatest-c.least >= 5*float64(c.distinct())
}

func (c *column) holdsTimes() bool {
	return c.kind == dates || !slices.ContainsFunc(c.cells, func(cell string) bool { return !isTimestamp(cell) && !isGap(cell) })
}

// isTimestamp recognises a Unix time from 1989 to 2039, in seconds or their thousandths, millionths or billionths.
func isTimestamp(cell string) bool {
	cell, _, _ = strings.Cut(cell, ".")
	value, err := strconv.ParseUint(cell, 10, 64)
	for value > 2.2e9 {
		value /= 1000
	}
	return err == nil && value >= 6e8
}

// shared counts the values that both columns hold.
func shared(a, b *column) (count int) {
	if a.distinct() > b.distinct() {
		a, b = b, a
	}
	for value := range a.counts {
		if b.counts[value] > 0 && !isGap(value) {
			count++
		}
	}
	return count
}

// loops counts the rows in which both columns hold the same value.
func loops(a, b *column) (count int) {
	for i, cell := range a.cells {
		if cell == b.cells[i] && !isGap(cell) {
			count++
		}
	}
	return count
}

// below reports whether a is less than b in every row.
func below(a, b *column) bool {
	for i, number := range a.numbers {
		if number >= b.numbers[i] {
			return false
		}
	}
	return true
}

// couldBeEnds reports whether nothing speaks against two columns as the ends of
// edges. Weights and labels take few values, and equal their neighbour by chance.
func couldBeEnds(a, b *column) bool {
	rows := len(a.cells)
	return a.kind == b.kind && (a.kind == wholeNumbers || a.kind == words) && 2*min(a.filled, b.filled) > rows &&
		3*b.distinct() >= a.distinct() && b.distinct() >= min(rows, 3) && 20*loops(a, b) <= rows
}

// alike reports whether two columns draw on the same vertices. A sample of a
// large graph holds few names twice, so for numbers a common range will do.
func alike(a, b *column) bool {
	if a.kind != wholeNumbers || b.kind != wholeNumbers {
		return shared(a, b) >= 2
	}
	if a.rising && !a.neverRepeats() && a.distinct() > fewRows && b.distinct() > 2*a.distinct() && (below(a, b) || 2*shared(a, b) >= a.distinct()) {
		return true // the first rows of a sorted list, whose sources are the first few vertices
	}
	common := min(a.greatest, b.greatest) - max(a.least, b.least)
	return 2*common >= max(a.greatest, b.greatest)-min(a.least, b.least) && 3*a.distinct() >= b.distinct()
}
