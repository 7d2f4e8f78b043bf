package tabular

import (
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// addList adds the edges from a row's first vertex to each of the others.
func (p *rowParser) addList(fields []string) error {
	head := p.name(fields, 0)
	if p.Colons {
		head = strings.TrimSuffix(head, ":")
	}
	if p.Packed {
		fields = append([]string{head}, shape.Unpack(strings.Join(fields[1:], ","))...)
	}
	before := len(p.edges)
	for column := 1; column < len(fields); column++ {
		if fields[column] == "" { // empty cells pad a short list
			continue
		}
		if err := p.addPair(head, p.name(fields, column)); err != nil {
			return err
		}
	}
	if len(p.edges) > before {
		return nil
	} else if head == "" {
		return p.dropRow("", "")
	}
	return p.addVertex(head)
}

// addPair adds an edge without a weight.
func (p *rowParser) addPair(source, target string) error {
	if source == "" || target == "" {
		return p.dropRow(source, target)
	}
	edge, err := p.edge(source, target)
	p.edges = append(p.edges, edge)
	return err
}

// addVertex adds a vertex that need have no edge.
func (p *rowParser) addVertex(name string) error {
	edge, err := p.edge(name, name)
	p.lone, p.edges = append(p.lone, len(p.edges)), append(p.edges, edge)
	return err
}

// parseEdgeIndex is parseRows for a row of sources, one of targets, and perhaps one of weights.
func (t *edgeTable) parseEdgeIndex(words *naming.Interner, deliver func(*naming.RawBatch) error) (total rowCounts, err error) {
	rows, err := t.indexRows()
	if err != nil {
		return total, err
	}
	p := &rowParser{Job: t.Job, layout: t.layout, interner: words, total: &total, deliver: deliver}
	fields := make([]string, len(rows))
	for lo := 0; lo < len(rows[0]) && err == nil; {
		t.Team.Check()
		parsed := p.gather(int64(2*lo), func() error {
			for column := lo; column < min(lo+load.BatchEdges, len(rows[0])); column++ {
				for i, row := range rows {
					fields[i] = row[column]
				}
				if err := p.addRow(fields); err != nil {
					return fmt.Errorf("edge %d: %w", column+1, err)
				}
			}
			return nil
		})
		switch {
		case parsed.Err != nil:
			err = t.Faultf(load.Line{}, "%v", parsed.Err)
		case parsed.Prepare != nil:
			parsed.Prepare()
		default:
			lo, err = lo+load.BatchEdges, parsed.Commit(0)
		}
	}
	return total, err
}

// indexRows returns the cells of an edge index, which has two or three rows of one length.
func (t *edgeTable) indexRows() (rows [][]string, err error) {
	lines := load.LineReader{Job: t.Job, Line: load.Line{Number: t.Lines}}
	for lines.Next() {
		scanner := table.Scanner{Dialect: t.Dialect, Rest: lines.Text, Fields: make([]string, 0, strings.Count(lines.Text, string(t.Separator))+1)}
		if !scanner.Next() {
			if scanner.Err != nil {
				return nil, lines.Errorf("%v", scanner.Err)
			}
			continue
		}
		cells := scanner.Fields
		if t.Legacy = t.Legacy || scanner.Legacy; t.RowNames {
			cells = cells[1:]
		}
		if len(rows) == 3 {
			return nil, lines.Errorf("an edge index has a row of sources, one of targets and perhaps one of weights, but this is a fourth; is it a matrix? Then use --format incidence")
		} else if rows = append(rows, cells); len(cells) != len(rows[0]) {
			return nil, lines.Errorf("the row has %s, but the row of sources has %d; is the file cut short?", load.Counted(len(cells), "cell"), len(rows[0]))
		}
	}
	if lines.Err != nil || len(rows) < 2 {
		return nil, lines.Missing("its row of targets")
	}
	return rows, nil
}
