package tabular

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// layout says how rows become edges.
type layout struct {
	shape.Plan
	// rows and columns, unless 0, make the ends a matrix's indices instead of names.
	rows, columns int
}

// rowCounts is what the rows of a table add up to.
type rowCounts struct {
	edges        int
	weighted     int  // rows that give a weight
	dropped      int  // rows that lack an end
	largest      int  // of the small names
	tags         int  // rows that start like comments
	skippedTags  int  // comments that start like rows
	legacy       bool // some field was Windows-1252
	repeatedHead bool
	// firstNumber and firstDate are the first rows whose time is of each kind. In a chunk's counts, lines count from its start.
	firstNumber, firstDate load.Line
}

func (c *rowCounts) add(other rowCounts) {
	c.edges += other.edges
	c.weighted += other.weighted
	c.largest = max(c.largest, other.largest)
	c.dropped += other.dropped
	c.tags += other.tags
	c.skippedTags += other.skippedTags
	c.legacy = c.legacy || other.legacy
	c.repeatedHead = c.repeatedHead || other.repeatedHead
}

// rowParser parses chunks of an edge table. Plain rows take a fast path, one for
// small numbers and one for other names. The scanner takes every row that those
// decline, so it alone decides what is an error.
type rowParser struct {
	*load.Job
	layout
	interner *naming.Interner
	total    *rowCounts
	deliver  func(*naming.RawBatch) error

	scanner             table.Scanner
	interned            bool // the ends are indices in spelled
	spelled             naming.WordList
	edges               []csr.Edge
	weights             []float64
	lone, loneTargets   []int // see [naming.RawBatch]
	counts              rowCounts
	tags                load.Tags
	layerCell, timeCell []byte // of the row that namedRow split
}

// parseRows reads the rest of the input, which follows so many lines.
func parseRows(r *load.Job, lines int, form layout, words *naming.Interner, deliver func(*naming.RawBatch) error) (rowCounts, error) {
	var total rowCounts
	err := r.ParseRows(lines, form.Dialect, func() load.ChunkParser {
		return &rowParser{Job: r, layout: form, interner: words, total: &total, deliver: deliver}
	})
	return total, err
}

var errNotSmall = errors.New("a name is not a small number")

func (p *rowParser) Parse(chunk table.Chunk) load.Parsed {
	// A row has no more ends than bytes, so the chunk's offset serves as the position of its first.
	parsed := p.gather(chunk.Offset, func() error { return p.parseAll(chunk.Text) })
	parsed.Lines = p.scanner.Lines
	return parsed
}

// gather makes a batch of the rows that fill adds. It calls fill a second time
// if a name turns out not to be a small number.
func (p *rowParser) gather(position int64, fill func() error) load.Parsed {
	err := errNotSmall
	if !p.interned || p.Visit != nil { // one interned batch means that all will be interned later, unless they are streamed
		p.reset(false)
		err = fill()
	}
	roomy := true
	if errors.Is(err, errNotSmall) {
		p.reset(true)
		if roomy, err = p.spelled.Start(p.interner, position), nil; roomy {
			err = fill()
		}
	}
	if err != nil {
		return load.Parsed{Err: err}
	}
	batch := &naming.RawBatch{Batch: csr.Batch{Edges: p.edges}, Lone: p.lone, LoneTargets: p.loneTargets, Position: position}
	if !roomy || p.interned && !p.spelled.Finish(batch) {
		return load.Parsed{Prepare: func() { p.interner.Grow(p.Team) }}
	}
	counts := p.counts
	counts.edges, counts.legacy = len(p.edges)-len(p.lone), p.scanner.Legacy
	if counts.weighted > 0 {
		p.weights = load.Padded(p.weights, len(p.edges))
		batch.Weights = p.weights
	}
	batch.Batch = p.Keep(batch.Batch)
	tags := p.tags
	return load.Parsed{Commit: func(linesBefore int) error {
		p.total.add(counts)
		p.Tags.Append(tags)
		if err := p.checkTimes(counts, linesBefore); err != nil {
			return err
		}
		return p.deliver(batch)
	}}
}

func (p *rowParser) reset(interned bool) {
	p.interned, p.edges, p.weights, p.counts = interned, p.edges[:0], p.weights[:0], rowCounts{}
	p.lone, p.loneTargets, p.tags = nil, nil, load.Tags{}
}

// fastPath returns the function for the plain rows of a chunk, or nil.
func (p *rowParser) fastPath(text []byte) func(p *rowParser, text []byte, at int) int {
	switch {
	case p.Kind == shape.AdjacencyList || p.Words > 0:
	case !p.interned && !p.Tagged() && p.SourceColumn == 0 && p.TargetColumn == 1:
		return (*rowParser).parsePlain
	case !p.interned && !p.Tagged(), p.JoinedEnds, p.Tuples, p.Separator == '|', !utf8.Valid(text):
	case p.Tagged():
		return (*rowParser).parseTagged
	default:
		return (*rowParser).parseNamed
	}
	return nil
}

func (p *rowParser) parseAll(text []byte) error {
	p.scanner = table.Scanner{Dialect: p.Dialect, Fields: p.scanner.Fields}
	fast := p.fastPath(text)
	copied := "" // the text from its first declined row
	for at := 0; at < len(text); at = len(text) - len(p.scanner.Rest) {
		if fast != nil {
			if at = fast(p, text, at); at == len(text) {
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
	case slices.Equal(fields, p.Header):
		p.counts.repeatedHead = true
		return nil
	case isTag:
		p.counts.tags++
	}
	switch {
	case p.Kind == shape.AdjacencyList:
		return p.addList(fields)
	case p.VertexRows && fields[0] != "" && len(fields) <= p.SourceColumn:
		return p.addVertex(fields[0])
	case p.Words > 0 && len(fields) != p.MaxWidth+2*p.Words-2 && len(fields) != 2*p.Words:
		return fmt.Errorf("the names above have %d words each, but these do not; separate the columns with tabs", p.Words)
	case p.Words > 0:
		fields = shape.JoinWords(fields, p.Words)
	}
	return p.addRow(fields)
}

// addRow adds the edge of a row of an edge table.
func (p *rowParser) addRow(fields []string) error {
	source, target := p.name(fields, p.SourceColumn), p.name(fields, p.TargetColumn)
	if p.JoinedEnds {
		source, target, _ = shape.CutJoined(source)
	}
	whole := source != "" && target != ""
	switch {
	case whole && len(fields) < p.MinWidth || len(fields) > p.MaxWidth:
		return fmt.Errorf("the row has %s, %s", load.Counted(len(fields), "column"), p.WidthAdvice)
	case !whole:
		return p.dropRow(source, target)
	}
	edge, err := p.edge(source, target)
	if err == nil && p.WeightColumn != shape.Absent {
		weight := table.CellAt(fields, p.WeightColumn)
		if weight != "" || p.expectsWeight() {
			err = p.scanWeight(weight)
		}
	}
	p.edges = append(p.edges, edge)
	if err != nil {
		return err
	}
	return p.scanTags(fields)
}

// name returns the name in a column of the present row, or "" if it is missing.
func (p *rowParser) name(fields []string, column int) string {
	cell := table.CellAt(fields, column)
	switch {
	case !table.IsMissing(cell), p.scanner.IsLiteral(column):
	case p.DropMissing, p.NoBareWords, !table.MayBeName(cell):
		return ""
	}
	return cell
}

// expectsWeight reports whether the present row has a cell for its weight, even if that is empty.
func (p *rowParser) expectsWeight() bool {
	return p.HasWeights && (p.Header != nil || p.Separator != table.Blanks && strings.Count(p.scanner.Text, string(p.Separator)) >= p.WeightColumn)
}

var errMissingEnd = errors.New("an edge needs two ends, and one is missing; complete the line, or pass over such rows with --missing drop")

// dropRow passes over a row that lacks an end, if the options allow it, and keeps its other end as a vertex.
func (p *rowParser) dropRow(source, target string) error {
	if p.rows > 0 {
		return errors.New("an entry needs a row and a column, and one is missing; complete the line")
	} else if !p.DropMissing {
		return errMissingEnd
	}
	p.counts.dropped++
	if target != "" {
		p.loneTargets = append(p.loneTargets, len(p.edges))
	} else if source == "" {
		return nil
	}
	return p.addVertex(source + target)
}

func (p *rowParser) edge(source, target string) (edge csr.Edge, err error) {
	if edge.From, err = p.end(source, "row", p.rows); err == nil {
		edge.To, err = p.end(target, "column", p.columns)
	}
	return edge, err
}

func (p *rowParser) end(field, axis string, size int) (uint32, error) {
	switch {
	case size > 0:
		return numeral.ParseIndex(field, axis, size)
	case len(field) > load.MaxName:
		return 0, load.ErrLongName
	case p.interned:
		return p.spelled.AddString(field), nil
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
		if field == "" {
			return nil
		}
	}
	if p.rows > 0 {
		field = numeral.FromFortran(field)
	}
	weight, err := p.ParseWeight(field, p.Mark)
	p.weigh(weight)
	return err
}
