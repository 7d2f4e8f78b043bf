package load

import (
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/internal/timestamp"
)

// NoLayer stands for a layer that is missing, as NaN does for a time.
const NoLayer = math.MaxUint32

// Tags is the layer and the time of each edge in a list. An array that was not asked for is nil.
type Tags struct {
	Layers     []uint32
	LayerNames []string
	Times      []float64
	Dates      bool

	layerNumbers map[string]uint32
}

// LayerNumber returns the place of a name in LayerNames, to which it adds a new one. It does not keep name.
func (t *Tags) LayerNumber(name []byte) uint32 {
	number, isKnown := t.layerNumbers[string(name)]
	if !isKnown {
		if t.layerNumbers == nil {
			t.layerNumbers = map[string]uint32{}
		}
		number = uint32(len(t.LayerNames))
		t.layerNumbers[string(name)], t.LayerNames = number, append(t.LayerNames, string(name))
	}
	return number
}

// Append adds the tags of the next edges.
func (t *Tags) Append(next Tags) {
	numbers := make([]uint32, len(next.LayerNames))
	for i, name := range next.LayerNames {
		numbers[i] = t.LayerNumber([]byte(name))
	}
	t.Layers = slices.Grow(t.Layers, len(next.Layers))
	for _, layer := range next.Layers {
		if layer != NoLayer {
			layer = numbers[layer]
		}
		t.Layers = append(t.Layers, layer)
	}
	t.Times = append(t.Times, next.Times...)
}

// ParseTime reads a number or an ISO date. A time that is missing is NaN, if the options drop its edge.
func (o *Options) ParseTime(text string, mark numeral.DecimalMark) (value float64, isDate bool, err error) {
	if seconds, isDate := timestamp.ParseDate(text); isDate {
		return seconds, true, nil
	}
	value, err = mark.ParseWeight(text)
	switch {
	case err == nil:
		return value, false, nil
	case !numeral.IsMissing(text):
		return 0, false, fmt.Errorf("the time %s cannot be read; write a number, or an ISO date such as 2024-01-31 or 2024-01-31T09:30:00", table.Quote(text))
	case !o.DropMissing:
		return 0, false, fmt.Errorf("the time %s is a missing value; --missing drop leaves such edges out", table.Quote(text))
	}
	return math.NaN(), false, nil
}

// Tagged reports whether the edges have layers or times. [Job.Add] then drops no edge for its weight, because
// the tags are matched to the edges by position. [Job.Layered] drops both together.
func (o *Options) Tagged() bool { return o.Layer != "" || o.Time != "" }

// Layered joins the batches and the tags, without the edges that the options leave out.
func (r *Job) Layered() (*csr.Layered, error) {
	count := 0
	for _, batch := range r.Batches {
		count += len(batch.Edges)
	}
	all := &csr.Layered{Vertices: r.Count, Names: r.Names, LayerNames: r.Tags.LayerNames, Dates: r.Tags.Dates}
	all.Edges = make([]csr.Edge, 0, count)
	// Repeats are summed only if there are weights, and a .plv file stores no rule for repeats. So summing gets weights of 1.
	if r.Weighted && !r.StripWeights || r.Duplicates == csr.DuplicatesSum {
		all.Weights = make([]float64, 0, count)
	}
	if r.Layer != "" {
		all.Layers = make([]uint32, 0, count)
	}
	if r.Time != "" {
		all.Times = make([]float64, 0, count)
	}
	var changes csr.Changes
	row, untagged := -1, 0
	for _, batch := range r.Batches {
		r.Team.Check()
		for i, edge := range batch.Edges {
			row++
			weight, isKept := r.weightOf(batch, i)
			switch {
			case !isKept:
			case all.Layers != nil && r.Tags.Layers[row] == NoLayer, all.Times != nil && math.IsNaN(r.Tags.Times[row]):
				untagged++
			case weight == 0:
				changes.ZeroWeights++
			case edge.From == edge.To && r.DropLoops:
				changes.DroppedLoops++
			default:
				r.appendEdge(all, edge, weight, row)
			}
		}
	}
	if untagged > 0 && len(all.Edges) == 0 {
		return nil, r.Faultf(Line{}, "every edge lacks its layer or its time; check what --layer and --time pick")
	}
	if untagged > 0 {
		r.Notef("%s whose layer or time is missing left out; the ends remain as vertices", Counted(untagged, "edge"))
	}
	r.NoteChanges(changes)
	return all, nil
}

// weightOf applies the options to the weight of an edge, unless [Job.Add] has.
func (r *Job) weightOf(batch csr.Batch, i int) (weight float64, isKept bool) {
	weight = 1
	if batch.Weights != nil {
		weight, r.filtered.sawWeights = batch.Weights[i], true
	}
	if !r.Tagged() {
		return weight, true
	}
	return r.admit(weight)
}

func (r *Job) appendEdge(all *csr.Layered, edge csr.Edge, weight float64, row int) {
	all.Edges = append(all.Edges, edge)
	if r.StripWeights || r.OnlySigns {
		weight = math.Copysign(1, weight)
	}
	if all.Weights != nil {
		all.Weights = append(all.Weights, weight)
	}
	if all.Layers != nil {
		all.Layers = append(all.Layers, r.Tags.Layers[row])
	}
	if all.Times != nil {
		all.Times = append(all.Times, r.Tags.Times[row])
	}
}
