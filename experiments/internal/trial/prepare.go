package trial

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/experiments/generate"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/partition"
)

// Files are the converted forms of a graph. Those that it lacks are "".
type Files struct {
	PLV, MatrixMarket, EdgeList, Truth string
	Arcs                               string // a .plv file of the graph with a direction on every edge
}

// Prepared is a graph that is ready for runs.
type Prepared struct {
	Files
	Vertices, Edges    int
	Weighted, Directed bool
	// Ordinary is true of an undirected graph without sides, which peers can read.
	Ordinary bool
	Mixing   *float64
	// Notes holds the reader's guesses and warnings, the first time that a file is read.
	Notes []string
}

// preparation converts a source to the files whose names begin with Stem.
type preparation struct {
	Source
	Stem  string
	Forms Forms
}

func (p *preparation) run(ctx context.Context) (ready Prepared, err error) {
	ready.PLV = p.Stem + ".plv"
	if p.Synthetic != "" {
		err = p.generate(ctx, &ready)
	} else {
		err = p.convert(ctx, &ready)
	}
	if err != nil {
		return ready, err
	}
	g, err := loadGraph(ctx, ready.PLV, 0)
	if err != nil {
		return ready, err
	}
	ready.Vertices, ready.Edges, ready.Weighted = g.Vertices(), g.Edges(), g.Weighted()
	ready.Directed, ready.Ordinary = g.Directed(), !g.Directed() && g.Sides() == nil
	if p.Truth != "" {
		ready.Truth = p.Stem + ".truth"
		err = makeOnce(ready.Truth, func(w io.Writer) error { return p.convertTruth(ctx, w, g) })
	}
	if err == nil && ready.Truth != "" {
		ready.Mixing, err = mixing(ctx, g, ready.Truth)
	}
	if err == nil {
		err = p.writeForms(ctx, g, &ready)
	}
	return ready, err
}

func (p *preparation) generate(ctx context.Context, ready *Prepared) error {
	model, err := generate.New(p.Synthetic)
	if err != nil {
		return err
	}
	err = makeOnce(ready.PLV, func(w io.Writer) error {
		_, err := model.WritePLV(ctx, w, filepath.Dir(p.Stem), 0)
		return err
	})
	if err != nil || !model.HasTruth() {
		return err
	}
	ready.Truth = p.Stem + ".truth"
	return makeOnce(ready.Truth, func(w io.Writer) error { return writeLabels(w, model.Vertices(), model.Community) })
}

func (p *preparation) convert(ctx context.Context, ready *Prepared) error {
	if filepath.Ext(p.Path) == ".plv" && p.Read == (graphio.Options{}) {
		ready.PLV = p.Path
		return nil
	}
	return makeOnce(ready.PLV, func(w io.Writer) error {
		g, info, err := graphio.ReadFile(ctx, p.Path, p.Read)
		if err != nil {
			return err
		}
		ready.Notes = slices.Concat(info.Notes, info.Warnings)
		return g.WritePLV(ctx, w)
	})
}

func (p *preparation) convertTruth(ctx context.Context, w io.Writer, g *csr.Graph) error {
	truth, err := readPartition(ctx, p.Truth, g)
	if err != nil {
		return err
	}
	// Rows for unknown vertices are allowed, since an edge list cannot hold isolated ones.
	if truth.Missing+truth.Conflicts > 0 {
		return truth.Mismatch()
	}
	return writeLabels(w, g.Vertices(), func(v int) int { return int(truth.Communities[v]) })
}

func mixing(ctx context.Context, g *csr.Graph, truthPath string) (*float64, error) {
	truth, err := readLabels(truthPath, g.Vertices())
	if err != nil {
		return nil, err
	}
	measures, err := partition.Measure(ctx, g, truth, 0)
	return record.Defined(1 - measures.Coverage), err
}
