package numbered

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// pajekFile is the first network of a Pajek file or project.
type pajekFile struct {
	load.LineReader
	verticesLine load.Line
	firstMode    int // the number of vertices on the first side, or 0
	labels       map[uint32]string
	lists        [load.Directed + 1]load.EdgeList

	parseRow func(fields []string) error // of the present section
	cells    int                         // that the present matrix still lacks
}

// ReadPajek reads the first network of a Pajek file or project.
func ReadPajek(r *load.Job) error {
	p := &pajekFile{LineReader: load.LineReader{Job: r}, labels: map[uint32]string{}}
	if !p.findNetwork() {
		return p.Missing(`"*Vertices"`)
	}
	p.parseRow = func([]string) error { return errors.New(`expected "*Vertices" and their number`) }
	done := false
	for more := true; more; more = !done && p.NextContent("%#") {
		fields, err := p.fields()
		if err == nil && strings.HasPrefix(strings.TrimSpace(p.Text), "*") {
			done, err = p.openSection(fields)
		} else if len(fields) > 0 {
			err = p.parseRow(fields)
		}
		if err != nil {
			return p.Errorf("%v", err)
		}
	}
	others := false
	for more := p.Err == nil; more; more = p.Next() { // to the end, where a compressed file has its checksum
		others = others || done && strings.HasPrefix(strings.ToLower(p.Text), "*network")
	}
	if others {
		r.Notef("the file holds several networks; only the first was read")
	}
	switch {
	case p.Err != nil || p.verticesLine.Number == 0:
		return p.Missing(`"*Vertices"`)
	case p.cells > 0:
		return p.Missing("its matrix is complete")
	}
	return p.finish()
}

// findNetwork moves to the first line of the first network, past a title and
// past a project's partitions and vectors, which have "*Vertices" of their own.
func (p *pajekFile) findNetwork() bool {
	inOther, titled := false, false
	for p.NextContent("%#") {
		switch section := sectionOf(strings.Fields(p.Text)[0]); {
		case section == "*network":
			return true
		case slices.Contains(otherSections, section):
			inOther = true
		case inOther:
		case strings.HasPrefix(section, "*"):
			return true
		case !titled:
			titled = true
			p.Notef("the text from line %d, %s, was skipped as a title", p.Number, table.Quote(p.Text))
		}
	}
	return false
}

// otherSections open the parts of a project that are no network.
var otherSections = []string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}

func sectionOf(word string) string {
	section, _, _ := strings.Cut(strings.ToLower(word), ":")
	return section
}

// fields splits the line at blanks. Quotes group words, and have no escapes.
func (p *pajekFile) fields() (fields []string, err error) {
	text, changed := table.ToUTF8(p.Text)
	p.Legacy = p.Legacy || changed
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		end := strings.IndexAny(text, " \t")
		if end < 0 {
			end = len(text)
		}
		field := text[:end]
		if text[0] == '"' {
			if end = closingPajekQuote(text); end < 0 {
				return nil, errors.New("a quote is not closed; close it")
			}
			field = text[1 : end-1]
		}
		fields, text = append(fields, field), text[end:]
	}
	return fields, nil
}

// closingPajekQuote returns the position after the first later quote that ends a word, or -1.
func closingPajekQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' && (i+1 == len(text) || text[i+1] == ' ' || text[i+1] == '\t') {
			return i + 1
		}
	}
	return -1
}

// openSection starts a section, and reports whether the network has ended.
func (p *pajekFile) openSection(fields []string) (done bool, err error) {
	if p.cells > 0 {
		return false, fmt.Errorf("the matrix above lacks %s", load.Counted(p.cells, "cell"))
	}
	section := sectionOf(fields[0])
	begun := p.verticesLine.Number > 0
	switch section {
	case "*network":
		return begun, nil
	case "*vertices":
		if begun {
			return false, errors.New(`a network has one "*Vertices" section; start another with "*Network"`)
		}
		return false, p.openVertices(fields)
	}
	if !begun {
		return false, errors.New(`expected "*Vertices" and their number first`)
	} else if slices.Contains(otherSections, section) {
		return true, nil
	}
	declared := load.Directed
	if strings.HasPrefix(section, "*edges") {
		declared = load.Undirected
	} else if section == "*links" { // Infomap's, which leaves the direction to a flag
		declared = load.Unstated
	}
	list := &p.lists[declared]
	switch section {
	case "*edges", "*arcs", "*links":
		p.parseRow = func(fields []string) error { return p.parseEdge(list, fields) }
	case "*edgeslist", "*arcslist":
		p.parseRow = func(fields []string) error { return p.parseList(list, fields) }
	case "*matrix":
		p.openMatrix()
	default:
		return false, errors.New("expected *Edges, *Arcs, *Links, *Edgeslist, *Arcslist or *Matrix")
	}
	return false, nil
}

func (p *pajekFile) openVertices(fields []string) error {
	sizes := append(numeral.ParseCounts(fields[1:]), 0)
	if len(sizes) < 2 || len(sizes) > 3 || sizes[1] > sizes[0] {
		return errors.New("expected the number of vertices and, in a two-mode network, of those in the first mode")
	} else if sizes[0] > csr.MaxVertices {
		return fmt.Errorf("the graph is past the limit of %d vertices", csr.MaxVertices)
	}
	p.verticesLine, p.Count, p.firstMode = p.Line, sizes[0], sizes[1]
	p.parseRow = func(fields []string) error {
		v, err := numeral.ParseIndex(fields[0], "vertex", p.Count)
		if _, listed := p.labels[v]; listed && err == nil {
			return fmt.Errorf(`vertex %d is listed twice; is "*Edges" or "*Arcs" missing above?`, v+1)
		}
		if p.labels[v] = ""; len(fields) > 1 {
			p.labels[v] = strings.Clone(fields[1])
		}
		if len(p.labels[v]) > load.MaxName {
			return load.ErrLongName
		}
		return err
	}
	return nil
}

func (p *pajekFile) parseEdge(list *load.EdgeList, fields []string) error {
	if strings.HasSuffix(fields[0], ":") { // the number of a relation
		fields = fields[1:]
	}
	if len(fields) < 2 {
		return errors.New("an edge needs two ends, and one is missing; complete or delete the line")
	}
	// Drawing options such as "c Blue", or a time such as [1-5], may stand in the weight's place.
	if len(fields) > 2 && !numeral.IsWeightWord(fields[2]) && strings.IndexAny(fields[2], "+-.0123456789") != 0 {
		fields = fields[:2]
	}
	if err := list.AddNumbered(&p.Options, fields, p.Count); err != nil {
		return err
	}
	if edge := list.Edges[len(list.Edges)-1]; p.firstMode > 0 && int(edge.From) < p.firstMode == (int(edge.To) < p.firstMode) {
		return fmt.Errorf("both ends are in one mode of a two-mode network; mend the edge, or delete the %d from *Vertices", p.firstMode)
	}
	return nil
}

// parseList reads a vertex and its neighbours. A minus sign only changes how a line is drawn.
func (p *pajekFile) parseList(list *load.EdgeList, fields []string) error {
	for _, neighbour := range fields[1:] {
		if err := p.parseEdge(list, []string{strings.TrimPrefix(fields[0], "-"), strings.TrimPrefix(neighbour, "-")}); err != nil {
			return err
		}
	}
	return nil
}

// openMatrix expects a cell for each pair of vertices, or for each pair from the two modes.
func (p *pajekFile) openMatrix() {
	rows, columns, list := p.Count, p.Count-p.firstMode, &p.lists[load.Directed]
	if p.firstMode > 0 {
		rows, list = p.firstMode, &p.lists[load.Unstated]
	}
	p.cells = rows * columns
	p.parseRow = func(fields []string) error {
		if len(fields) > p.cells {
			return fmt.Errorf("the matrix has more than its %d × %d cells; check *Vertices", rows, columns)
		}
		for _, field := range fields {
			cell := rows*columns - p.cells
			p.cells--
			if err := list.AddCell(&p.Options, uint32(cell/columns), uint32(p.firstMode+cell%columns), field); err != nil {
				return err
			}
		}
		if p.cells == 0 && !slices.ContainsFunc(list.Weights, func(weight float64) bool { return weight != 1 }) {
			list.Weights = nil // a matrix of ones and zeros has no weights to add up
		}
		return nil
	}
}

func (p *pajekFile) finish() error {
	var batches [load.Directed + 1]csr.Batch
	rows := len(p.labels)
	for i := range batches {
		batches[i] = p.lists[i].Contents()
		rows += len(batches[i].Edges)
	}
	if err := p.CheckDeclared(p.verticesLine, p.Count, rows); err != nil {
		return err
	}
	if p.firstMode > 0 {
		p.Sides = load.TwoSides(p.firstMode, p.Count)
	}
	if len(p.labels) > 0 {
		names := make([]string, p.Count)
		for v := range names {
			if names[v] = p.labels[uint32(v)]; names[v] == "" {
				names[v] = strconv.Itoa(v + 1)
			}
		}
		p.decodeEntities(names)
		label, found := naming.Repeated(names)
		if !found {
			return p.AddNamed(names, p.Sides, batches)
		}
		p.Notef("several vertices have the label %s, so all are named by their numbers", table.Quote(label))
	}
	p.Names = csr.NumberedFrom(1)
	return p.AddDeclared(batches)
}
