package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"
)

// The formats in this file refer to a vertex by its position, from 1.

func (w *writer) metis() error {
	g := w.graph
	switch err := w.requireWholeWeights(); {
	case err != nil:
		return err
	case g.Directed():
		return errors.New("metis cannot hold a directed graph: write another format, or leave out --directed")
	case g.SelfLoops() > 0:
		return fmt.Errorf("metis cannot hold self-loops (%d): write another format, or use --loops drop", g.SelfLoops())
	}
	w.noteNumbering()
	w.noteLostSides()
	w.printf("%d %d%s\n", g.Vertices(), g.Edges(), when(g.Weighted(), " 001", ""))
	w.printVertices(func(p *page, v int) {
		neighbours, weights := g.Row(v)
		for i, u := range neighbours {
			p.text(when(i > 0, " ", "")).integer(int(u) + 1)
			if weights != nil {
				p.text(" ").number(weights[i])
			}
		}
		p.text("\n")
	})
	return nil
}

// matrixMarket writes the adjacency matrix: its lower triangle if it is
// symmetric, and only the block from side to side for a bipartite graph.
func (w *writer) matrixMarket() error {
	g := w.graph
	rows, columns, symmetric := g.Vertices(), g.Vertices(), !g.Directed()
	if first := w.firstSide(); first > 0 && symmetric {
		rows, columns, symmetric = first, g.Vertices()-first, false
		w.notef("mtx has no names, so the two sides are rows and columns, each numbered from 1 in order%s",
			when(rows == columns, "; read this square matrix with --bipartite", ""))
	} else {
		w.noteNumbering()
		w.noteLostSides()
	}
	_, fractional := w.fractionalWeight()
	field := when(fractional, "real", when(g.Weighted(), "integer", "pattern"))
	w.printf("%%%%MatrixMarket matrix coordinate %s %s\n", field, when(symmetric, "symmetric", "general"))
	w.printf("%d %d %d\n", rows, columns, g.Edges())
	firstColumn := g.Vertices() - columns
	w.printEdges(func(p *page, from, to int, weight float64) {
		if symmetric {
			from, to = to, from
		}
		p.integer(from+1).text(" ").integer(to-firstColumn+1).weight(" ", weight)
	})
	return nil
}

// dimacs writes the format of the colouring challenge, or for a directed graph
// that of the shortest-path challenge, in which every arc has a weight.
func (w *writer) dimacs() error {
	if err := w.requireWholeWeights(); err != nil {
		return err
	}
	w.noteNumbering()
	w.noteLostSides()
	directed := w.graph.Directed()
	w.printf("p %s %d %d\n", when(directed, "sp", "edge"), w.graph.Vertices(), w.graph.Edges())
	w.printEdges(func(p *page, from, to int, weight float64) {
		p.text(when(directed, "a ", "e ")).integer(from + 1).text(" ").integer(to + 1)
		p.text(when(directed && !w.graph.Weighted(), " 1", "")).weight(" ", weight)
	})
	return nil
}

func (w *writer) pajek() error {
	if err := w.requireNames(fitsPajek, "GraphML or .plv"); err != nil {
		return err
	}
	if first := w.firstSide(); first > 0 {
		w.printf("*Vertices %d %d\n", w.graph.Vertices(), first)
	} else {
		w.noteLostSides()
		w.printf("*Vertices %d\n", w.graph.Vertices())
	}
	w.printVertices(func(p *page, v int) { p.integer(v+1).text(` "`).name(v, verbatim).text("\"\n") })
	w.printf("*%s\n", when(w.graph.Directed(), "Arcs", "Edges"))
	w.printEdges(func(p *page, from, to int, weight float64) {
		p.integer(from+1).text(" ").integer(to+1).weight(" ", weight)
	})
	return nil
}

// fitsPajek is false of what needs an escape, on which Pajek's readers do not agree.
func fitsPajek(name []byte) bool {
	return utf8.Valid(name) && !bytes.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' })
}
