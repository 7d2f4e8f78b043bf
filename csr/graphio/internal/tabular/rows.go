package tabular

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

// absent is the column of something that a table does not have.
const absent = -1

// layout says how rows become edges.
type layout struct {
	table.Dialect
	source, target, weight int
	minWidth, maxWidth     int
	mark                   numeral.DecimalMark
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

// rowParser parses chunks of an edge table. Plain rows of two small numbers take
// a fast path; the scanner takes every row that the fast path declines, so it
// alone decides what is an error.
type rowParser struct {
	*load.Job
	layout
	words   *naming.Interner
	total   *rowCounts
	deliver func(naming.RawBatch) error

	scanner table.Scanner
	spelled naming.WordList // the ends, until they are interned
	edges   []csr.Edge
	weights []float64
	counts  rowCounts
	parsed  naming.RawBatch
}

// parseRows reads the rest of the input, which follows so many lines.
func parseRows(r *load.Job, lines int, form layout, words *naming.Interner, deliver func(naming.RawBatch) error) (rowCounts, error) {
	var total rowCounts
	err := r.ParseRows(lines, form.Dialect, func() load.ChunkParser {
		return &rowParser{Job: r, layout: form, words: words, total: &total, deliver: deliver}
	})
	return total, err
}

var errNotSmall = errors.New("a name is not a small number")

func (p *rowParser) Parse(text []byte) (int, error) {
	p.parsed.Interned = false
	err := p.parseAll(text)
	if errors.Is(err, errNotSmall) {
		p.parsed.Interned, p.spelled.Words = true, p.spelled.Words[:0]
		err = p.parseAll(text)
		p.words.InternAll(&p.spelled)
		for i, edge := range p.edges {
			p.edges[i] = csr.Edge{From: p.spelled.Numbers[edge.From], To: p.spelled.Numbers[edge.To]}
		}
	}
	p.counts.edges, p.counts.legacy = len(p.edges), p.scanner.Legacy
	batch := csr.Batch{Edges: p.edges}
	if p.counts.weighted > 0 {
		p.weights = load.Padded(p.weights, len(p.edges))
		batch.Weights = p.weights
	}
	p.parsed.Batch = p.Keep(batch)
	return p.scanner.Lines, err
}

func (p *rowParser) Commit(int) error {
	p.total.add(p.counts)
	return p.deliver(p.parsed)
}

func (p *rowParser) parseAll(text []byte) error {
	p.scanner = table.Scanner{Dialect: p.Dialect, Fields: p.scanner.Fields}
	p.edges, p.weights, p.counts = p.edges[:0], p.weights[:0], rowCounts{}
	fast := !p.parsed.Interned && p.source == 0 && p.target == 1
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
			return p.Faultf(load.Line{Number: p.scanner.Line, Text: p.scanner.Text}, "%v", err)
		}
	}
	return nil
}

// weigh gives a weight to the edge that is appended next.
func (p *rowParser) weigh(weight float64) {
	p.weights = append(load.Padded(p.weights, len(p.edges)), weight)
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
		return fmt.Errorf("the row has %s, %s", load.Counted(len(fields), "column"), p.widthAdvice)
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
		return numeral.ParseIndex(field, axis, size)
	case len(field) > load.MaxName:
		return 0, load.ErrLongName
	case p.parsed.Interned:
		p.spelled.Words = append(p.spelled.Words, field)
		return uint32(len(p.spelled.Words) - 1), nil
	}
	name, small := numeral.SmallName(field)
	if !small {
		return 0, errNotSmall
	}
	p.counts.largest = max(p.counts.largest, int(name))
	return name, nil
}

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
	} else if p.rows > 0 {
		field = numeral.FromFortran(field)
	}
	weight, err := p.ParseWeight(field, p.mark)
	p.weigh(weight)
	return err
}

// ReadCoordinates reads the rest of the input, which follows so many lines, as the entries
// of a matrix: a row and a column from 1, then so many values. It returns their number.
func ReadCoordinates(r *load.Job, lines, rows, columns, values int, deliver func(csr.Batch) error) (int, error) {
	form := layout{
		Dialect: table.Dialect{Separator: table.Blanks}, source: 0, target: 1, weight: absent,
		minWidth: 2 + values, maxWidth: 2 + values, rows: rows, columns: columns,
		widthAdvice: fmt.Sprintf("but the banner demands %d; mend the one or the other", 2+values),
	}
	if r.Unweighted {
		form.minWidth, form.maxWidth = 2, max(3, form.maxWidth)
	} else if values == 1 {
		form.weight = 2
	}
	counts, err := parseRows(r, lines, form, nil, func(batch naming.RawBatch) error { return deliver(batch.Batch) })
	return counts.edges, err
}
