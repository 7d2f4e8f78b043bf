package graphio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/plv"
)

// ReadLayered is [Read] for a file that may have layers, signs or times. It returns edges, for package layers, if the options
// have Layer, Time or [NegativeSigned], or if the file is a .plv that holds any of these. Otherwise it returns a graph.
//
// Repeated edges are not yet merged, so layers.Options needs the same Duplicates.
func ReadLayered(ctx context.Context, source io.Reader, name string, options Options) (*csr.Graph, *csr.Layered, Info, error) {
	r := newReader(options)
	r.takesLayers = true
	g, info, err := r.read(ctx, source, name)
	if err != nil {
		return nil, nil, info, err
	}
	return g, r.layered, info, nil
}

func (r *reader) isLayered() bool { return r.Tagged() || r.Signed }

// checkLayered refuses layers, signs and times where the caller or the other options cannot take them.
func (r *reader) checkLayered() error {
	switch {
	case !r.isLayered():
		return nil
	case !r.takesLayers:
		return errors.New("layers, signs and times do not fit in one graph: read them with ReadLayered")
	case r.Directed || r.Bipartite:
		return r.Faultf(load.Line{}, "layers, signs and times are for undirected graphs of one kind of vertex; leave out --directed and --bipartite")
	}
	return nil
}

// conclude finishes a file whose edges are all read.
func (r *reader) conclude() (err error) {
	if !r.isLayered() {
		return r.Conclude()
	}
	r.layered, err = r.Layered()
	if err != nil {
		return err
	}
	if r.SortNames {
		sortLayers(r.layered)
	}
	hasEdges := make([]bool, len(r.layered.LayerNames))
	for _, layer := range r.layered.Layers {
		hasEdges[layer] = true
	}
	if first := slices.Index(hasEdges, false); first >= 0 {
		empty := len(slices.DeleteFunc(hasEdges, func(has bool) bool { return has }))
		r.Notef("%s without edges, such as %s, counted for nothing", load.Counted(empty, "layer"), table.Quote(r.layered.LayerNames[first]))
	}
	r.noteLookalikeLayers()
	return r.Conclude()
}

// noteLookalikeLayers points out two names that differ only in case, or in how a letter is encoded.
func (r *reader) noteLookalikeLayers() {
	spellings := map[string]string{}
	for _, name := range r.layered.LayerNames {
		usual := strings.ToLower(norm.NFKC.String(name))
		if twin, isKnown := spellings[usual]; isKnown {
			r.Notef("the names %+q and %+q look alike but are two layers; spell them the same if they are one", twin, name)
			return
		}
		spellings[usual] = name
	}
}

func sortLayers(edges *csr.Layered) {
	sorted, numbers := slices.Sorted(slices.Values(edges.LayerNames)), make([]uint32, len(edges.LayerNames))
	for layer, name := range edges.LayerNames {
		place, _ := slices.BinarySearch(sorted, name)
		numbers[layer] = uint32(place)
	}
	for i, layer := range edges.Layers {
		edges.Layers[i] = numbers[layer]
	}
	edges.LayerNames = sorted
}

// holdsLayers reports whether a .plv file is of version 2.
func (r *reader) holdsLayers() bool {
	head, _ := r.Input.Peek(2 * len(plv.Magic)) // a failure to read was reported when the sample was taken
	return plv.IsLayered(head)
}

// readLayeredPLV reads a .plv file of version 2 as if it were a table, so that the options mean the same for both.
func (r *reader) readLayeredPLV(*load.Job) error {
	r.Format = "plv"
	if err := r.checkOptions(); err != nil {
		return err
	}
	data, err := io.ReadAll(r.Input)
	if err != nil {
		return err
	}
	file, err := plv.ParseLayered(r.Team, data)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Input.Name, err)
	}
	if err := r.adoptTags(file); err != nil {
		return err
	}
	batch := csr.Batch{Edges: make([]csr.Edge, len(file.Ends)/2)}
	for i := range batch.Edges {
		batch.Edges[i] = csr.Edge{From: file.Ends[2*i], To: file.Ends[2*i+1]}
	}
	if !r.Unweighted {
		batch.Weights = file.Weights
	}
	// The names are copied, so that they do not keep the whole file in memory.
	names := plv.Names{First: file.Names.First, Integers: slices.Clone(file.Names.Integers), Text: slices.Clone(file.Names.Text), Ends: slices.Clone(file.Names.Ends)}
	r.Vertices = naming.Vertices{Count: file.Vertices, Names: csr.Names(names.Seal())}
	if names.Integers == nil && names.Ends == nil && !load.Plausible(file.Vertices, len(batch.Edges)) {
		return r.Faultf(load.Line{}, "%d vertices are past the limit for a file of %s", file.Vertices, load.Counted(len(batch.Edges), "edge"))
	}
	if r.SortNames {
		r.SetNames(textsOf(names, file.Vertices), nil, []csr.Batch{batch})
	}
	return r.Add(batch, load.Unstated)
}

// adoptTags takes the file's layers and times, and sets the options as if the user had asked for them.
// Negative weights are kept, unless the options drop them or ignore their sign.
func (r *reader) adoptTags(file *plv.Layered) error {
	switch {
	case r.Layer != "" && file.Layers == nil:
		return r.Faultf(load.Line{}, "this .plv file holds no layers; leave out --layer, or give it to convert too")
	case r.Time != "" && file.Times == nil:
		return r.Faultf(load.Line{}, "this .plv file holds no times; leave out --time, or give it to convert too")
	}
	r.Tags = load.Tags{Layers: file.Layers, LayerNames: textsOf(file.LayerNames, len(file.LayerNames.Ends)), Times: file.Times, Dates: file.Dates}
	if file.Layers != nil {
		r.Layer = cmp.Or(r.Layer, "layer")
	}
	if file.Times != nil {
		r.Time = cmp.Or(r.Time, "time")
	}
	if !r.DropNegative && !r.AbsNegative && slices.ContainsFunc(file.Weights, func(weight float64) bool { return weight < 0 }) {
		r.KeepSigns()
	}
	if r.isLayered() && !r.takesLayers {
		return fmt.Errorf("%s: %w", r.Input.Name, plv.ErrLayered)
	}
	return r.checkLayered()
}

func textsOf(names plv.Names, count int) (texts []string) {
	for i := range count {
		texts = append(texts, string(names.Append(nil, i)))
	}
	return texts
}
