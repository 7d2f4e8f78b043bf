package tabular

import (
	"math"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// parsePlain parses rows from at and returns the start of the first that it declines.
func (p *rowParser) parsePlain(text []byte, at int) int {
	separator, blanks, pairs := p.Separator, p.Separator == table.Blanks, p.MinWidth <= 2
	least, lastSource, lastTarget := uint64(0), uint64(math.MaxUint32), uint64(math.MaxUint32)
	if p.rows > 0 {
		least, lastSource, lastTarget = 1, uint64(p.rows), uint64(p.columns)
	}
	before, largest := len(p.edges), uint64(p.counts.largest)
	for {
		from, gap := numeral.LeadingDigits(text, at)
		if gap == at || gap == len(text) || text[gap] != separator && (!blanks || text[gap] != '\t') {
			break
		}
		to, end := numeral.LeadingDigits(text, gap+1)
		if end == gap+1 || end == len(text) || from < least || to < least || from > lastSource || to > lastTarget ||
			text[at] == '0' && gap > at+1 || text[gap+1] == '0' && end > gap+2 {
			break
		}
		if text[end] == '\n' && pairs {
			end++
		} else if end = p.parsePlainTail(text, end); end < 0 {
			break
		}
		p.edges = append(p.edges, csr.Edge{From: uint32(from - least), To: uint32(to - least)})
		at, largest = end, max(largest, from, to)
	}
	p.scanner.Lines += len(p.edges) - before
	p.counts.largest = int(largest)
	return at
}

// parsePlainTail parses the numbers after a row's ends, and returns the start of
// the next row, or -1 to decline.
func (p *rowParser) parsePlainTail(text []byte, at int) int {
	width, weight := 2, math.NaN()
	for at < len(text) && (text[at] == p.Separator || p.Separator == table.Blanks && text[at] == '\t') {
		start := at + 1
		for at = start; at < len(text) && inNumber(text[at]); {
			at++
		}
		if at == start && p.Separator == table.Blanks {
			continue
		}
		if at == start {
			return -1
		}
		if width++; width-1 == p.WeightColumn {
			weight = p.plainWeight(text, start, at)
			if math.IsNaN(weight) {
				return -1
			}
		}
	}
	if at < len(text) && text[at] == '\r' {
		at++
	}
	if at == len(text) || text[at] != '\n' || width < p.MinWidth || width > p.MaxWidth {
		return -1
	}
	if !math.IsNaN(weight) {
		p.weigh(weight)
	}
	return at + 1
}

func inNumber(c byte) bool { return c-'0' <= 9 || c|0x20 == 'e' || c == '.' || c == '-' || c == '+' }

// plainWeight returns the weight in text[start:end], or NaN to decline.
func (p *rowParser) plainWeight(text []byte, start, end int) float64 {
	if whole, after := numeral.LeadingDigits(text, start); after == end {
		return float64(whole)
	}
	weight, err := strconv.ParseFloat(string(text[start:end]), 64)
	if err != nil || weight == 0 || weight < 0 && !p.AcceptsNegative() || p.Mark == ',' {
		return math.NaN()
	}
	return weight
}
