package numbered

import (
	"errors"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// dimacsFile is a DIMACS file: "p kind n m", then "e u v [w]" for each edge or
// "a u v w" for each arc. PACE's files, without the letters, pass too.
type dimacsFile struct {
	*load.Job
	rows int
}

// ReadDIMACS reads a DIMACS file, in parallel.
func ReadDIMACS(r *load.Job) error {
	lines := &load.LineReader{Job: r}
	if !lines.NextContent("c%#") {
		return lines.Missing(`its "p" line`)
	}
	fields := strings.Fields(lines.Text)
	sizes := numeral.ParseCounts(fields[min(2, len(fields)):])
	if len(sizes) != 2 || fields[0] != "p" || fields[1] == "cnf" {
		return lines.Errorf(`expected a DIMACS problem line like "p edge 34 78"`)
	} else if sizes[0] > csr.MaxVertices {
		return lines.Errorf("the graph is past the limit of %d vertices", csr.MaxVertices)
	}
	r.Count, r.Names = sizes[0], csr.NumberedFrom(1)
	d := &dimacsFile{Job: r}
	if err := r.ParseLines(lines.Number, func() load.ChunkParser { return &dimacsParser{dimacsFile: d} }); err != nil {
		return err
	}
	switch edges := sizes[1]; {
	case d.rows == edges:
	case !r.Declared[load.Directed] && (d.rows == 2*edges || 2*d.rows == edges): // both habits are found in the colouring benchmarks
		r.Notef("the header promises %s and the file lists %d, as if one of them counted both directions", load.Counted(edges, "edge"), d.rows)
	default:
		return lines.Errorf("the header promises %s, but the file holds %d; is it cut short, or was it edited?", load.Counted(edges, "edge"), d.rows)
	}
	if fields[1] == "sp" && r.Weighted {
		r.Notef("the lengths of arcs were taken as weights, so longer means stronger; --unweighted ignores them")
	}
	return r.CheckDeclared(lines.Line, r.Count, d.rows)
}

type dimacsParser struct {
	*dimacsFile
	lists  [load.Directed + 1]load.EdgeList
	fields []string
}

func (p *dimacsParser) Parse(chunk table.Chunk) load.Parsed {
	for i := range p.lists {
		p.lists[i].Reset()
	}
	lines := 0
	for content, rest := "", string(chunk.Text); rest != ""; {
		content, rest = table.CutLine(rest)
		if lines++; !load.IsContent(content, "c%#ndvxs") { // the last five describe vertices, geometry and a solution
			continue
		}
		if err := p.parseEdge(content); err != nil {
			return load.Parsed{Err: p.Faultf(load.Line{Number: lines, Text: content}, "%v", err)}
		}
	}
	var batches [load.Directed + 1]csr.Batch
	for i := range p.lists {
		batches[i] = p.Keep(p.lists[i].Contents())
	}
	return load.Parsed{Lines: lines, Commit: func(int) error { return p.commit(batches) }}
}

func (p *dimacsParser) parseEdge(content string) error {
	p.fields = p.fields[:0]
	for field := range strings.FieldsSeq(content) {
		p.fields = append(p.fields, field)
	}
	fields, declared := p.fields, load.Undirected
	switch fields[0] {
	case "a":
		fields, declared = fields[1:], load.Directed
	case "e":
		fields = fields[1:]
	}
	if len(fields) < 2 || !numeral.IsDigits(fields[0]) {
		return errors.New(`expected an edge, "e from to", or an arc, "a from to weight"`)
	} else if len(fields) > 3 && !p.Unweighted {
		return errors.New("it is not clear which number is the weight; keep one, or ignore them with --unweighted")
	}
	return p.lists[declared].AddNumbered(&p.Options, fields, p.Count)
}

func (d *dimacsFile) commit(batches [load.Directed + 1]csr.Batch) error {
	for declared, batch := range batches {
		d.rows += len(batch.Edges)
		if err := d.Add(batch, load.Direction(declared)); err != nil {
			return err
		}
	}
	return nil
}
