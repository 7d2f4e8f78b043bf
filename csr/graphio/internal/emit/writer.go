// Package emit holds what every writer shares: printing in parallel, and finding
// what a graph has that a format might not hold.
package emit

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

const (
	// printGrain is the vertices and arcs in a page: some hundred kilobytes of text.
	printGrain = 1 << 14
	// pagesPerWorker evens out the workers' loads between two rounds of writes.
	pagesPerWorker = 4
)

// Writer is one call of Write. A format's function first checks what
// it cannot hold and then prints; printing stops at the first error, kept in err.
type Writer struct {
	Options
	Ctx   context.Context
	Team  *sched.Team
	Graph *csr.Graph
	Out   io.Writer
	Notes []string
	Err   error
}

// Notef adds a note for the user.
func (w *Writer) Notef(format string, arguments ...any) {
	w.Notes = append(w.Notes, fmt.Sprintf(format, arguments...))
}

// Printf prints serially.
func (w *Writer) Printf(format string, arguments ...any) {
	if w.Err == nil {
		_, w.Err = fmt.Fprintf(w.Out, format, arguments...)
	}
}

// PrintVertices prints pages of vertices in parallel, and writes them in order.
func (w *Writer) PrintVertices(printVertex func(p *Page, v int)) {
	offsets, _, _ := w.Graph.Rows()
	pages := make([]Page, pagesPerWorker*w.Team.Workers())
	for round := range slices.Chunk(sched.Split(w.Team, offsets, printGrain), len(pages)) {
		w.Team.Each(len(round), func(_, i int) {
			p := Page{Graph: w.Graph, Bytes: pages[i].Bytes[:0]}
			for v := round[i].Lo; v < round[i].Hi; v++ {
				printVertex(&p, v)
			}
			pages[i] = p
		})
		for _, p := range pages[:len(round)] {
			if w.Err != nil {
				return
			}
			_, w.Err = w.Out.Write(p.Bytes)
		}
	}
}

// PrintEdges prints every edge once, in order, an undirected one from its lower end.
func (w *Writer) PrintEdges(printEdge func(p *Page, from, to int, weight float64)) {
	w.PrintVertices(func(p *Page, v int) { p.Edges(v, printEdge) })
}

// Page is a worker's piece of the text. Its methods append to it, and chain.
type Page struct {
	Graph   *csr.Graph
	Bytes   []byte
	scratch []byte
}

// Edges prints the edges that are listed at v: its loop, and its arcs or its edges to higher vertices.
func (p *Page) Edges(v int, printEdge func(p *Page, from, to int, weight float64)) {
	if loop := p.Graph.Loop(v); loop > 0 {
		printEdge(p, v, v, loop)
	}
	neighbours, weights := p.Graph.Row(v)
	for i, u := range neighbours {
		switch {
		case int(u) < v && !p.Graph.Directed():
		case weights == nil:
			printEdge(p, v, int(u), 1)
		default:
			printEdge(p, v, int(u), weights[i])
		}
	}
}

// Text appends text.
func (p *Page) Text(text string) *Page {
	p.Bytes = append(p.Bytes, text...)
	return p
}

// Integer appends value in decimal.
func (p *Page) Integer(value int) *Page {
	p.Bytes = strconv.AppendInt(p.Bytes, int64(value), 10)
	return p
}

// Number appends the shortest text that gives value back, without an exponent
// if it is a whole number.
func (p *Page) Number(value float64) *Page {
	if IsWhole(value) {
		p.Bytes = strconv.AppendInt(p.Bytes, int64(value), 10)
	} else {
		p.Bytes = strconv.AppendFloat(p.Bytes, value, 'g', -1, 64)
	}
	return p
}

// IsWhole is true of the integers that a float64 can count one by one.
func IsWhole(value float64) bool { return math.Abs(value) <= 1<<53 && value == math.Trunc(value) }

// Weight appends the last column of an edge, if the graph has weights, and ends the line.
func (p *Page) Weight(separator string, weight float64) {
	if p.Graph.Weighted() {
		p.Text(separator).Number(weight)
	}
	p.Text("\n")
}

// Name appends v's name through a format's escape function.
func (p *Page) Name(v int, escape func(dst, name []byte) []byte) *Page {
	p.scratch = p.Graph.AppendName(p.scratch[:0], v)
	p.Bytes = escape(p.Bytes, p.scratch)
	return p
}

// Verbatim is the escape function that changes nothing.
func Verbatim(dst, name []byte) []byte { return append(dst, name...) }

// When returns yes or no, by condition.
func When(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// Options are those of graphio.WriteOptions, which documents them.
type Options struct {
	Format         string
	Attributes     []Attribute
	NoFormulaGuard bool
}

// Attribute is a number for each vertex: either Integers or Values.
type Attribute struct {
	Name     string
	Integers []uint32
	Values   []float64
}

// At returns the value of vertex v.
func (a Attribute) At(v int) float64 {
	if a.Values != nil {
		return a.Values[v]
	}
	return float64(a.Integers[v])
}
