package tabular

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"unicode"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/internal/files/table"
)

// oddStart has the first bytes to which the scanner may give a meaning: of a comment,
// a guarded formula, networkx's attributes, a byte-order mark or a space.
var oddStart = func() (odd [256]bool) {
	for c := range odd {
		odd[c] = c <= ' ' || c >= utf8.RuneSelf
	}
	for _, c := range `"#%/'{` {
		odd[c] = true
	}
	return odd
}()

// parseNamed is parsePlain for rows whose ends are interned. text is valid UTF-8.
// It takes cells that stand as they are, or between quotes with none inside.
func (p *rowParser) parseNamed(text []byte, at int) int {
	var lastSource []byte
	var from uint32
	for {
		source, target, weight, next := p.namedRow(text, at)
		if target == nil {
			return at
		}
		if !math.IsNaN(weight) {
			p.weigh(weight)
		}
		if !bytes.Equal(source, lastSource) { // most files list a vertex's edges together
			lastSource, from = source, p.spelled.Add(source)
		}
		p.edges = append(p.edges, csr.Edge{From: from, To: p.spelled.Add(target)})
		p.scanner.Lines++
		at = next
	}
}

// namedRow splits the row that starts at at. The weight is NaN if the row has none.
// The target is nil if the row is not plain, and so is left to the scanner.
func (p *rowParser) namedRow(text []byte, at int) (source, target []byte, weight float64, next int) {
	separator, width, end := p.Separator, 0, at-1
	weight = math.NaN()
	for more := true; more; width++ {
		lo := end + 1
		if end = cellEnd(text, lo, separator); end == lo || end == len(text) {
			return nil, nil, 0, 0
		}
		hi := end
		if oddStart[text[lo]] || text[hi-1]-'!' > '~'-'!' {
			if lo, hi, end = oddCell(text, lo, end); lo == hi {
				return nil, nil, 0, 0
			}
		}
		switch width {
		case p.SourceColumn:
			source = text[lo:hi]
		case p.TargetColumn:
			target = text[lo:hi]
		case p.LayerColumn:
			p.layerCell = text[lo:hi]
		case p.TimeColumn:
			p.timeCell = text[lo:hi]
		}
		if width == p.WeightColumn {
			weight = p.cellWeight(text, lo, hi)
			if math.IsNaN(weight) {
				return nil, nil, 0, 0
			}
		}
		more = text[end] == separator || separator == table.Blanks && text[end] == '\t'
	}
	if text[end] == '\r' && end+1 < len(text) {
		end++
	}
	if text[end] != '\n' || source == nil || width < p.MinWidth || width > p.MaxWidth ||
		end+1-at > load.MaxName || p.mayBeHeader(source) || mayBeMissing(source) || mayBeMissing(target) {
		return nil, nil, 0, 0
	}
	return source, target, weight, end + 1
}

// cellEnd returns the place of the first separator or control character from at, or the length of text.
func cellEnd(text []byte, at int, separator byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for ; at+8 <= len(text); at += 8 {
		// A subtraction sets the high bit of the first byte that is too small for it.
		word := binary.LittleEndian.Uint64(text[at : at+8 : at+8])
		others := word ^ ones*uint64(separator)
		if found := ((word - ones*' ') | (others - ones)) &^ word & highs; found != 0 {
			return at + bits.TrailingZeros64(found)>>3
		}
	}
	for at < len(text) && text[at] >= ' ' && text[at] != separator {
		at++
	}
	return at
}

// oddCell handles a cell, from lo to end, that starts or ends with an unusual byte. It returns the bounds of the
// content, which are equal if the cell is left to the scanner, and the cell's end, which quotes may move.
func oddCell(text []byte, lo, end int) (_, hi, _ int) {
	if text[lo] == '"' {
		hi = cellEnd(text, lo+1, '"')
		if hi+1 >= len(text) || text[hi] != '"' || text[lo+1] == '\'' {
			return lo, lo, end
		}
		return lo + 1, hi, hi + 1
	}
	first, _ := utf8.DecodeRune(text[lo:end])
	last, _ := utf8.DecodeLastRune(text[lo:end])
	if first < utf8.RuneSelf && oddStart[first] || first == '\ufeff' || unicode.IsSpace(first) || unicode.IsSpace(last) {
		return lo, lo, end
	}
	return lo, end, end
}

// cellWeight is plainWeight for any cell.
func (p *rowParser) cellWeight(text []byte, lo, hi int) float64 {
	for _, c := range text[lo:hi] {
		if !inNumber(c) {
			return math.NaN()
		}
	}
	return p.plainWeight(text, lo, hi)
}

// mayBeMissing is [table.IsMissing] for a plain cell. It skips long names, since the longer marks start with #, which no plain cell does.
func mayBeMissing(name []byte) bool { return len(name) <= len("null") && table.IsMissing(string(name)) }

func (p *rowParser) mayBeHeader(source []byte) bool {
	return p.SourceColumn < len(p.Header) && string(source) == p.Header[p.SourceColumn]
}
