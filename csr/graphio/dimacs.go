package graphio

import (
	"errors"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/table"
)

// dimacsFile is a DIMACS file: "p kind n m", then "e u v [w]" for each edge or
// "a u v w" for each arc. PACE's files, without the letters, pass too.
type dimacsFile struct {
	*reading
	rows int
}

func readDIMACS(r *reading) error {
	lines := &lineReader{reading: r}
	if !lines.nextContent("c%#") {
		return lines.missing(`its "p" line`)
	}
	fields := strings.Fields(lines.text)
	sizes := parseCounts(fields[min(2, len(fields)):])
	if len(sizes) != 2 || fields[0] != "p" || fields[1] == "cnf" {
		return lines.errorf(`expected a DIMACS problem line like "p edge 34 78"`)
	} else if sizes[0] > csr.MaxVertices {
		return lines.errorf("the graph is past the limit of %d vertices", csr.MaxVertices)
	}
	r.vertices, r.names = sizes[0], csr.NumberedFrom(1)
	d := &dimacsFile{reading: r}
	if err := r.parseLines(lines.number, func() chunkParser { return &dimacsParser{dimacsFile: d} }); err != nil {
		return err
	}
	switch edges := sizes[1]; {
	case d.rows == edges:
	case !r.declared[oneWay] && (d.rows == 2*edges || 2*d.rows == edges): // both habits are found in the colouring benchmarks
		r.notef("the header promises %s and the file lists %d, as if one of them counted both directions", counted(edges, "edge"), d.rows)
	default:
		return lines.errorf("the header promises %s, but the file holds %d; is it cut short, or was it edited?", counted(edges, "edge"), d.rows)
	}
	if fields[1] == "sp" && r.weighted {
		r.notef("the lengths of arcs were taken as weights, so longer means stronger; --unweighted ignores them")
	}
	return r.checkDeclared(lines.line, r.vertices, d.rows)
}

type dimacsParser struct {
	*dimacsFile
	lists  [oneWay + 1]edgeList
	parsed [oneWay + 1]csr.Batch
	fields []string
}

func (p *dimacsParser) parse(text []byte) (lines int, err error) {
	for i := range p.lists {
		p.lists[i].reset()
	}
	for content, rest := "", string(text); rest != ""; {
		content, rest = table.CutLine(rest)
		if lines++; !isContent(content, "c%#ndvxs") { // the last five describe vertices, geometry and a solution
			continue
		}
		if err := p.parseEdge(content); err != nil {
			return lines, p.faultf(line{lines, content}, "%v", err)
		}
	}
	for i := range p.lists {
		p.parsed[i] = p.keep(p.lists[i].batch())
	}
	return lines, nil
}

func (p *dimacsParser) parseEdge(content string) error {
	p.fields = p.fields[:0]
	for field := range strings.FieldsSeq(content) {
		p.fields = append(p.fields, field)
	}
	fields, declared := p.fields, twoWay
	switch fields[0] {
	case "a":
		fields, declared = fields[1:], oneWay
	case "e":
		fields = fields[1:]
	}
	if len(fields) < 2 || !isDigits(fields[0]) {
		return errors.New(`expected an edge, "e from to", or an arc, "a from to weight"`)
	} else if len(fields) > 3 && !p.Unweighted {
		return errors.New("it is not clear which number is the weight; keep one, or ignore them with --unweighted")
	}
	return p.lists[declared].addNumbered(fields, p.vertices, p.Unweighted)
}

func (p *dimacsParser) commit(int) error {
	for declared, batch := range p.parsed {
		p.rows += len(batch.Edges)
		if err := p.add(batch, direction(declared)); err != nil {
			return err
		}
	}
	return nil
}
