package graphio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// absent is the column of something that a table does not have.
const absent = -1

// layout says how rows become edges.
type layout struct {
	table.Dialect
	source, target, weight int
	minWidth, maxWidth     int
	mark                   decimalMark
	header                 []string
	widthAdvice            string // the likely mend for a row of another width
	// rows and columns, unless 0, make the ends a matrix's indices instead of names.
	rows, columns int
}

// rowCounts is what the rows of a table add up to.
type rowCounts struct {
	edges        int
	weighted     int  // rows that give a weight
	largest      int  // of the small names
	tags         int  // rows that start like comments
	skippedTags  int  // comments that start like rows
	legacy       bool // some field was Windows-1252
	repeatedHead bool
}

func (c *rowCounts) add(other rowCounts) {
	c.edges += other.edges
	c.weighted += other.weighted
	c.largest = max(c.largest, other.largest)
	c.tags += other.tags
	c.skippedTags += other.skippedTags
	c.legacy = c.legacy || other.legacy
	c.repeatedHead = c.repeatedHead || other.repeatedHead
}

// rawBatch is a chunk's edges before vertices are numbered. Their ends are the
// names themselves if all of those are small numbers, and otherwise interned.
type rawBatch struct {
	csr.Batch
	interned bool
}

// rowParser parses chunks of an edge table. Plain rows of two small numbers take
// a fast path; the scanner takes every row that the fast path declines, so it
// alone decides what is an error.
type rowParser struct {
	*reading
	layout
	words   *interner
	total   *rowCounts
	deliver func(rawBatch) error

	scanner table.Scanner
	edges   []csr.Edge
	weights []float64
	counts  rowCounts
	parsed  rawBatch
}

// parseRows reads the rest of the input, which follows so many lines.
func (r *reading) parseRows(lines int, form layout, words *interner, deliver func(rawBatch) error) (rowCounts, error) {
	var total rowCounts
	p := pipeline{reading: r, limit: table.MaxRow, whole: form.WholeRows, lines: lines}
	err := p.run(func() chunkParser {
		return &rowParser{reading: r, layout: form, words: words, total: &total, deliver: deliver}
	})
	return total, err
}

var errNotSmall = errors.New("a name is not a small number")

func (p *rowParser) parse(text []byte) (int, error) {
	p.parsed.interned = false
	err := p.parseAll(text)
	if errors.Is(err, errNotSmall) {
		p.parsed.interned = true
		err = p.parseAll(text)
	}
	p.counts.edges, p.counts.legacy = len(p.edges), p.scanner.Legacy
	batch := csr.Batch{Edges: p.edges}
	if p.counts.weighted > 0 {
		p.weights = padded(p.weights, len(p.edges))
		batch.Weights = p.weights
	}
	p.parsed.Batch = p.keep(batch)
	return p.scanner.Lines, err
}

func (p *rowParser) commit(int) error {
	p.total.add(p.counts)
	return p.deliver(p.parsed)
}

func (p *rowParser) parseAll(text []byte) error {
	p.scanner = table.Scanner{Dialect: p.Dialect, Fields: p.scanner.Fields}
	p.edges, p.weights, p.counts = p.edges[:0], p.weights[:0], rowCounts{}
	fast := !p.parsed.interned && p.source == 0 && p.target == 1
	copied := "" // the text from its first declined row
	for at := 0; at < len(text); at = len(text) - len(p.scanner.Rest) {
		if fast {
			if at = p.parsePlain(text, at); at == len(text) {
				break
			}
		}
		if copied == "" {
			copied = string(text[at:])
		}
		p.scanner.Rest = copied[len(copied)-(len(text)-at):]
		if err := p.scanRow(); errors.Is(err, errNotSmall) {
			return err
		} else if err != nil {
			return p.faultf(line{p.scanner.Line, p.scanner.Text}, "%v", err)
		}
	}
	return nil
}

// parsePlain parses rows from at and returns the start of the first that it declines.
func (p *rowParser) parsePlain(text []byte, at int) int {
	separator, blanks, pairs := p.Separator, p.Separator == table.Blanks, p.minWidth <= 2
	least, lastSource, lastTarget := uint64(0), uint64(math.MaxUint32), uint64(math.MaxUint32)
	if p.rows > 0 {
		least, lastSource, lastTarget = 1, uint64(p.rows), uint64(p.columns)
	}
	before, largest := len(p.edges), uint64(p.counts.largest)
	for {
		from, gap := leadingDigits(text, at)
		if gap == at || gap == len(text) || text[gap] != separator && (!blanks || text[gap] != '\t') {
			break
		}
		to, end := leadingDigits(text, gap+1)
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
	width, weight := 2, -1.0
	for at < len(text) && (text[at] == p.Separator || p.Separator == table.Blanks && text[at] == '\t') {
		start := at + 1
		for at = start; at < len(text) && (text[at]-'0' <= 9 || text[at]|0x20 == 'e' || text[at] == '.' || text[at] == '-' || text[at] == '+'); {
			at++
		}
		if at == start && p.Separator == table.Blanks {
			continue
		}
		if at == start {
			return -1
		}
		if width++; width-1 == p.weight {
			if weight = p.plainWeight(text, start, at); weight < 0 {
				return -1
			}
		}
	}
	if at < len(text) && text[at] == '\r' {
		at++
	}
	if at == len(text) || text[at] != '\n' || width < p.minWidth || width > p.maxWidth {
		return -1
	}
	if weight >= 0 {
		p.weigh(weight)
	}
	return at + 1
}

// plainWeight returns the weight in text[start:end], or -1 to decline.
func (p *rowParser) plainWeight(text []byte, start, end int) float64 {
	if whole, after := leadingDigits(text, start); after == end {
		return float64(whole)
	}
	weight, err := strconv.ParseFloat(string(text[start:end]), 64)
	if err != nil || weight <= 0 || p.mark == ',' {
		return -1
	}
	return weight
}

// weigh gives a weight to the edge that is appended next.
func (p *rowParser) weigh(weight float64) {
	p.weights = append(padded(p.weights, len(p.edges)), weight)
	p.counts.weighted++
}

// scanRow consumes a line, or a row of several, in any form.
func (p *rowParser) scanRow() error {
	isRow := p.scanner.Step()
	fields, isTag := p.scanner.Fields, table.IsTag(p.scanner.Text)
	switch {
	case !isRow:
		splits := p.TagWidth > 0 && p.Separator != table.Blanks && strings.IndexByte(p.scanner.Text, p.Separator) >= 0
		if isTag || splits && strings.ContainsAny(p.scanner.Text, "#%") {
			p.counts.skippedTags++
		}
		return p.scanner.Err
	case slices.Equal(fields, p.header):
		p.counts.repeatedHead = true
		return nil
	case len(fields) <= max(p.source, p.target) || fields[p.source] == "" || fields[p.target] == "":
		return errors.New("an edge needs two ends, and one is missing; complete or delete the line")
	case len(fields) < p.minWidth || len(fields) > p.maxWidth:
		return fmt.Errorf("the row has %s, %s", counted(len(fields), "column"), p.widthAdvice)
	case isTag:
		p.counts.tags++
	}
	from, fromErr := p.end(fields[p.source], "row", p.rows)
	to, toErr := p.end(fields[p.target], "column", p.columns)
	if fromErr != nil {
		return fromErr
	} else if toErr != nil {
		return toErr
	}
	if p.weight != absent && p.weight < len(fields) {
		if err := p.scanWeight(fields[p.weight]); err != nil {
			return err
		}
	}
	p.edges = append(p.edges, csr.Edge{From: from, To: to})
	return nil
}

func (p *rowParser) end(field, axis string, size int) (uint32, error) {
	switch {
	case size > 0:
		return parseIndex(field, axis, size)
	case len(field) > maxName:
		return 0, errLongName
	case p.parsed.interned:
		return p.words.intern(field), nil
	}
	name, small := smallName(field)
	if !small {
		return 0, errNotSmall
	}
	p.counts.largest = max(p.counts.largest, int(name))
	return name, nil
}

var errLongName = fmt.Errorf("a name is longer than the limit of %d bytes; is a quote left open?", maxName)

func (p *rowParser) scanWeight(field string) error {
	if strings.HasPrefix(field, "{") { // networkx: {'weight': 2.5, 'colour': 'red'}
		_, value, _ := strings.Cut(field, "'weight': ")
		field = value[:max(0, strings.IndexAny(value, ",}"))]
		if _, wrapped, found := strings.Cut(field, "("); found { // np.float64(2.5)
			field = strings.TrimSuffix(wrapped, ")")
		}
	}
	if field == "" {
		return nil
	}
	weight, err := p.mark.parseWeight(field)
	p.weigh(weight)
	return err
}
