package graphio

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

// writer is one call of Write. Each format is a method, which first checks what
// it cannot hold and then prints; printing stops at the first error, kept in err.
type writer struct {
	WriteOptions
	ctx   context.Context
	team  *sched.Team
	graph *csr.Graph
	out   io.Writer
	notes []string
	err   error
}

func (w *writer) notef(format string, arguments ...any) {
	w.notes = append(w.notes, fmt.Sprintf(format, arguments...))
}

func (w *writer) printf(format string, arguments ...any) {
	if w.err == nil {
		_, w.err = fmt.Fprintf(w.out, format, arguments...)
	}
}

// printVertices prints pages of vertices in parallel, and writes them in order.
func (w *writer) printVertices(printVertex func(p *page, v int)) {
	offsets, _, _ := w.graph.Rows()
	pages := make([]page, pagesPerWorker*w.team.Workers())
	for round := range slices.Chunk(sched.Split(w.team, offsets, printGrain), len(pages)) {
		w.team.Each(len(round), func(_, i int) {
			p := page{graph: w.graph, bytes: pages[i].bytes[:0]}
			for v := round[i].Lo; v < round[i].Hi; v++ {
				printVertex(&p, v)
			}
			pages[i] = p
		})
		for _, p := range pages[:len(round)] {
			if w.err != nil {
				return
			}
			_, w.err = w.out.Write(p.bytes)
		}
	}
}

// printEdges prints every edge once, in order, an undirected one from its lower end.
func (w *writer) printEdges(printEdge func(p *page, from, to int, weight float64)) {
	w.printVertices(func(p *page, v int) { p.edges(v, printEdge) })
}

// page is a worker's piece of the text. Its methods append to it, and chain.
type page struct {
	graph   *csr.Graph
	bytes   []byte
	scratch []byte
}

func (p *page) edges(v int, printEdge func(p *page, from, to int, weight float64)) {
	if loop := p.graph.Loop(v); loop > 0 {
		printEdge(p, v, v, loop)
	}
	neighbours, weights := p.graph.Row(v)
	for i, u := range neighbours {
		switch {
		case int(u) < v && !p.graph.Directed():
		case weights == nil:
			printEdge(p, v, int(u), 1)
		default:
			printEdge(p, v, int(u), weights[i])
		}
	}
}

func (p *page) text(text string) *page {
	p.bytes = append(p.bytes, text...)
	return p
}

func (p *page) integer(value int) *page {
	p.bytes = strconv.AppendInt(p.bytes, int64(value), 10)
	return p
}

// number appends the shortest text that gives value back, without an exponent
// if it is a whole number.
func (p *page) number(value float64) *page {
	if isWhole(value) {
		p.bytes = strconv.AppendInt(p.bytes, int64(value), 10)
	} else {
		p.bytes = strconv.AppendFloat(p.bytes, value, 'g', -1, 64)
	}
	return p
}

// isWhole is true of the integers that a float64 can count one by one.
func isWhole(value float64) bool { return math.Abs(value) <= 1<<53 && value == math.Trunc(value) }

// weight appends the last column of an edge, if the graph has weights, and ends the line.
func (p *page) weight(separator string, weight float64) {
	if p.graph.Weighted() {
		p.text(separator).number(weight)
	}
	p.text("\n")
}

// name appends v's name through a format's escape function.
func (p *page) name(v int, escape func(dst, name []byte) []byte) *page {
	p.scratch = p.graph.AppendName(p.scratch[:0], v)
	p.bytes = escape(p.bytes, p.scratch)
	return p
}

func verbatim(dst, name []byte) []byte { return append(dst, name...) }

// when returns yes or no, by condition.
func when(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
