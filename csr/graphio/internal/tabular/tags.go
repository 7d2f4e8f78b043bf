package tabular

// Reading the layer and the time of each row.

import (
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/timestamp"
)

// scanTags takes the layer and the time of the scanner's row.
func (p *rowParser) scanTags(fields []string) error {
	if p.Layer != "" {
		layer, cell := uint32(load.NoLayer), table.CellAt(fields, p.LayerColumn)
		switch {
		case cell != "" && (!table.IsMissing(cell) || p.scanner.IsLiteral(p.LayerColumn)):
			layer = p.tags.LayerNumber([]byte(cell))
		case !p.DropMissing:
			return fmt.Errorf("the layer %s is a missing value; --missing drop leaves such edges out, and a word in quotes is a name", table.Quote(cell))
		}
		p.tags.Layers = append(p.tags.Layers, layer)
	}
	if p.Time == "" {
		return nil
	}
	value, isDate, err := p.ParseTime(table.CellAt(fields, p.TimeColumn), p.TimeMark)
	first := &p.counts.firstNumber
	if isDate {
		first = &p.counts.firstDate
	}
	if first.Number == 0 && !math.IsNaN(value) {
		*first = load.Line{Number: p.scanner.Line, Text: p.scanner.Text}
	}
	p.tags.Times = append(p.tags.Times, value)
	return err
}

// parseTagged is parseNamed for rows with layers or times, whose ends may also be small numbers.
func (p *rowParser) parseTagged(text []byte, at int) int {
	for {
		p.layerCell, p.timeCell = nil, nil
		source, target, weight, next := p.namedRow(text, at)
		if target == nil || p.Layer != "" && mayBeMissing(p.layerCell) {
			return at
		}
		edge, isPlain := p.plainEdge(source, target)
		if !isPlain || p.Time != "" && !p.addPlainTime() {
			return at
		}
		if p.interned {
			edge = csr.Edge{From: p.spelled.Add(source), To: p.spelled.Add(target)}
		}
		if p.Layer != "" {
			p.tags.Layers = append(p.tags.Layers, p.tags.LayerNumber(p.layerCell))
		}
		if !math.IsNaN(weight) {
			p.weigh(weight)
		}
		p.edges = append(p.edges, edge)
		p.scanner.Lines++
		at = next
	}
}

// plainEdge returns the edge between two small numbers, or declines. Interned ends always pass, and are left to the caller.
func (p *rowParser) plainEdge(source, target []byte) (_ csr.Edge, isPlain bool) {
	if p.interned {
		return csr.Edge{}, true
	}
	from, isSourceSmall := numeral.SmallName(string(source))
	to, isTargetSmall := numeral.SmallName(string(target))
	if !isSourceSmall || !isTargetSmall {
		return csr.Edge{}, false
	}
	p.counts.largest = max(p.counts.largest, int(from), int(to))
	return csr.Edge{From: from, To: to}, true
}

// addPlainTime adds the row's time if it is a whole number or a date, and reports whether it did.
// The first time of each kind in a chunk is left to the scanner, which records its line.
func (p *rowParser) addPlainTime() bool {
	cell := p.timeCell
	whole, end := numeral.LeadingDigits(cell, 0)
	value, isPlain := float64(whole), len(cell) > 0 && end == len(cell) && p.counts.firstNumber.Number > 0
	if !isPlain && p.counts.firstDate.Number > 0 {
		value, isPlain = timestamp.ParseDate(string(cell))
	}
	if isPlain {
		p.tags.Times = append(p.tags.Times, value)
	}
	return isPlain
}

// checkTimes refuses the next chunk, which follows so many lines, if the times are no longer all numbers or all dates.
func (p *rowParser) checkTimes(chunk rowCounts, linesBefore int) error {
	keepFirst := func(first *load.Line, found load.Line) load.Line {
		if first.Number == 0 && found.Number > 0 {
			*first = load.Line{Number: linesBefore + found.Number, Text: found.Text}
		}
		return *first
	}
	number, date := keepFirst(&p.total.firstNumber, chunk.firstNumber), keepFirst(&p.total.firstDate, chunk.firstDate)
	p.Tags.Dates = date.Number > 0
	switch {
	case number.Number == 0 || date.Number == 0:
		return nil
	case number.Number > date.Number:
		return p.Faultf(number, "this time is a number, but that of line %d is a date; write them all in one way", date.Number)
	}
	return p.Faultf(date, "this time is a date, but that of line %d is a number; write them all in one way", number.Number)
}
