package numbered

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// metisHeader is the line "n m [fmt [ncon]]". The digits of fmt say whether each
// vertex has a size, whether it has ncon weights, and whether edges have weights.
type metisHeader struct {
	vertices, edges int
	vertexValues    int // numbers that open each vertex's line
	edgeWeights     bool
}

func parseMETISHeader(text string) (header metisHeader, ok bool) {
	numbers := numeral.ParseCounts(strings.Fields(text))
	if len(numbers) < 2 || len(numbers) > 4 {
		return header, false
	}
	numbers = append(numbers, 0, 0)
	code, constraints := numbers[2], max(1, numbers[3])
	header = metisHeader{numbers[0], numbers[1], code/100 + code/10%10*constraints, code%10 == 1}
	return header, code <= 111 && code%10 <= 1 && code/10%10 <= 1
}

// metisFile is what the chunks of a METIS file add up to.
type metisFile struct {
	*load.Job
	header     metisHeader
	headerLine load.Line
	listed     int // vertices so far
	chunks     []metisChunk
}

// metisChunk is a chunk's entries, with sources counted from its first vertex.
type metisChunk struct {
	csr.Batch
	firstVertex int
	linesBefore int
	comments    []int // for each comment line, the number of vertices above it in the chunk
}

// ReadMETIS reads a METIS file, in parallel.
func ReadMETIS(r *load.Job) error {
	lines := &load.LineReader{Job: r}
	if !lines.NextContent("%#") {
		return lines.Missing("its METIS header")
	}
	header, ok := parseMETISHeader(lines.Text)
	if !ok {
		return lines.Errorf(`expected a METIS header, "vertices edges [fmt [ncon]]"; for a list of edges use --format edgelist`)
	} else if header.vertices > csr.MaxVertices {
		return lines.Errorf("the graph is past the limit of %d vertices", csr.MaxVertices)
	}
	m := &metisFile{Job: r, header: header, headerLine: lines.Line}
	if err := r.ParseLines(lines.Number, func() load.ChunkParser { return &metisParser{metisFile: m} }); err != nil {
		return err
	}
	r.Count, r.Names = header.vertices, csr.NumberedFrom(1)
	return m.pairEntries()
}

type metisParser struct {
	*metisFile
	list     load.EdgeList
	chunk    metisChunk
	seen     int // vertices in the chunk
	lastBusy int // the number of them up to the last whose line is not blank
}

func (p *metisParser) Parse(source table.Chunk) load.Parsed {
	p.list.Reset()
	p.chunk, p.seen, p.lastBusy = metisChunk{}, 0, 0
	lines := 0
	for rest := source.Text; len(rest) > 0; {
		lines++
		length, err := p.parseVertex(rest)
		if err != nil {
			content, _ := table.CutLine(rest)
			return load.Parsed{Err: p.Faultf(load.Line{Number: lines, Text: string(content)}, "%v", err)}
		}
		_, rest = table.CutLine(rest[length:])
	}
	batch := p.list.Contents()
	p.chunk.Batch = p.Allocate(len(batch.Edges), batch.Weights != nil)
	copy(p.chunk.Edges, batch.Edges)
	copy(p.chunk.Weights, batch.Weights)
	chunk, seen, lastBusy := p.chunk, p.seen, p.lastBusy
	return load.Parsed{Lines: lines, Commit: func(linesBefore int) error {
		chunk.linesBefore = linesBefore
		return p.commit(chunk, seen, lastBusy)
	}}
}

// parseVertex reads the line at the start of text and returns how far it got.
func (p *metisParser) parseVertex(text []byte) (int, error) {
	at := skipBlanks(text, 0)
	if at < len(text) && (text[at] == '%' || text[at] == '#' || text[at] == '\x1a') {
		p.chunk.comments = append(p.chunk.comments, p.seen)
		return at, nil
	}
	if p.seen++; endsLine(text, at) {
		return at, nil
	}
	p.lastBusy = p.seen
	for range p.header.vertexValues {
		if endsLine(text, at) {
			return 0, fmt.Errorf("the header demands %s before the neighbours; check its fmt and ncon", load.Counted(p.header.vertexValues, "number"))
		}
		at = skipBlanks(text, wordEnd(text, at))
	}
	for !endsLine(text, at) {
		neighbour, end := numeral.LeadingDigits(text, at)
		if neighbour-1 >= uint64(p.header.vertices) || end < len(text) && text[end] > ' ' {
			return 0, fmt.Errorf("neighbour %s is not a vertex from 1 to %d; check the header, or for a list of edges use --format edgelist",
				table.Quote(string(text[at:max(at+1, wordEnd(text, at))])), p.header.vertices)
		}
		p.list.Edges = append(p.list.Edges, csr.Edge{From: uint32(p.seen - 1), To: uint32(neighbour - 1)})
		if at = skipBlanks(text, end); p.header.edgeWeights {
			end = wordEnd(text, at)
			if err := p.parseWeight(text[at:end]); err != nil {
				return 0, err
			}
			at = skipBlanks(text, end)
		}
	}
	return at, nil
}

func (p *metisParser) parseWeight(field []byte) (err error) {
	if len(field) == 0 {
		return errors.New("the last neighbour lacks the weight that the header's fmt demands")
	} else if p.Unweighted {
		return nil
	}
	whole, end := numeral.LeadingDigits(field, 0)
	weight := float64(whole)
	if end < len(field) {
		weight, err = p.ParseWeight(string(field), 0)
	}
	p.list.Weights = append(p.list.Weights, weight)
	return err
}

func skipBlanks(text []byte, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\t') {
		at++
	}
	return at
}

func endsLine(text []byte, at int) bool {
	return at == len(text) || text[at] == '\n' || text[at] == '\r'
}

func wordEnd(text []byte, at int) int {
	for !endsLine(text, at) && text[at] != ' ' && text[at] != '\t' {
		at++
	}
	return at
}

// commit takes the next chunk. seen and lastBusy are as in [metisParser].
func (m *metisFile) commit(chunk metisChunk, seen, lastBusy int) error {
	chunk.firstVertex = m.listed
	m.chunks = append(m.chunks, chunk)
	if lastBusy > 0 && m.listed+lastBusy > m.header.vertices {
		return m.Faultf(m.lineOf(m.listed+lastBusy-1), "there are more lines than the %d vertices of the header %s; "+
			"a blank line is a vertex too, and a list of edges needs --format edgelist", m.header.vertices, table.Quote(m.headerLine.Text))
	}
	m.listed += seen
	return nil
}

func (m *metisFile) chunkOf(vertex int) metisChunk {
	after, _ := slices.BinarySearchFunc(m.chunks, vertex+1, func(chunk metisChunk, v int) int { return cmp.Compare(chunk.firstVertex, v) })
	return m.chunks[after-1]
}

func (m *metisFile) lineOf(vertex int) load.Line {
	chunk := m.chunkOf(vertex)
	comments, _ := slices.BinarySearch(chunk.comments, vertex-chunk.firstVertex+1)
	return load.Line{Number: chunk.linesBefore + vertex - chunk.firstVertex + comments + 1}
}
