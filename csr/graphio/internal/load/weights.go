package load

import (
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
)

// AcceptsNegative reports whether the options say what becomes of a negative weight.
func (o *Options) AcceptsNegative() bool {
	return o.DropNegative || o.AbsNegative || o.Signed || o.MinWeight > 0
}

// KeepSigns sets Signed. Weights that were to be ignored are then read for their signs.
func (o *Options) KeepSigns() {
	o.Signed, o.OnlySigns = true, o.Unweighted || o.StripWeights
	o.Unweighted, o.StripWeights = false, false
}

// ParseWeight reads a weight. Until [Job.Add], it keeps its sign, and is NaN if it is missing.
func (o *Options) ParseWeight(field string, mark numeral.DecimalMark) (float64, error) {
	weight, err := mark.ParseWeight(field)
	if err != nil && numeral.IsMissing(field) {
		return math.NaN(), o.missingWeight(table.Quote(field))
	}
	if weight < 0 && !o.AcceptsNegative() {
		return 0, negativeWeight(table.Quote(field))
	}
	return weight, err
}

// CheckWeight is ParseWeight's check, for a format that stores binary numbers.
func (o *Options) CheckWeight(weight float64) error {
	switch {
	case math.IsNaN(weight):
		return o.missingWeight("NaN")
	case math.IsInf(weight, 0):
		return fmt.Errorf("the weight %v is not a finite number; mend it, or ignore weights with --unweighted", weight)
	case weight < 0 && !o.AcceptsNegative():
		return negativeWeight(fmt.Sprint(weight))
	}
	return nil
}

// missingWeight returns the refusal of a missing weight, or nil if the options drop its edge.
func (o *Options) missingWeight(shown string) error {
	if o.DropMissing {
		return nil
	}
	return fmt.Errorf("the weight %s is a missing value; --missing drop leaves such edges out, and --unweighted ignores all weights", shown)
}

func negativeWeight(shown string) error {
	return fmt.Errorf("the weight %s is negative; --negative drop leaves such edges out, --negative abs ignores the sign, and --negative signed keeps it", shown)
}

// filterCounts is what [Job.filter] has met.
type filterCounts struct {
	negative, light, missing int
	sawWeights               bool
}

// filter applies the options on weights, in place.
func (r *Job) filter(batch csr.Batch) csr.Batch {
	if !r.AcceptsNegative() && !r.DropMissing || r.Tagged() {
		return batch
	}
	if batch.Weights == nil {
		if r.MinWeight > 1 {
			r.filtered.light += len(batch.Edges)
			return csr.Batch{}
		}
		return batch
	}
	r.filtered.sawWeights = true
	kept := 0
	for i, weight := range batch.Weights {
		weight, isKept := r.admit(weight)
		if isKept {
			batch.Edges[kept], batch.Weights[kept] = batch.Edges[i], weight
			kept++
		}
	}
	if r.StripWeights {
		return csr.Batch{Edges: batch.Edges[:kept]}
	}
	return csr.Batch{Edges: batch.Edges[:kept], Weights: batch.Weights[:kept]}
}

// admit applies the options to one weight, and counts what they change.
func (r *Job) admit(weight float64) (_ float64, isKept bool) {
	if math.IsNaN(weight) {
		r.filtered.missing++
		return 0, false
	}
	if weight < 0 && (r.DropNegative || r.AbsNegative) {
		r.filtered.negative++
		if r.DropNegative {
			return 0, false
		}
		weight = -weight
	}
	if weight < r.MinWeight && (!r.Signed || -weight < r.MinWeight) {
		r.filtered.light++
		return 0, false
	}
	return weight, weight != 0 || !r.StripWeights
}

func (r *Job) noteFiltered() error {
	counts := r.filtered
	if counts.light > 0 && !counts.sawWeights {
		return r.Faultf(Line{}, "every edge weighs 1, so --min-weight %v would leave none; leave it out, or pick the weights with --weight", r.MinWeight)
	}
	if counts.missing > 0 {
		r.Notef("%s whose weight is missing left out; the ends remain as vertices", Counted(counts.missing, "edge"))
	}
	if counts.negative > 0 && r.DropNegative {
		r.Notef("%s of negative weight left out; the ends remain as vertices", Counted(counts.negative, "edge"))
	} else if counts.negative > 0 {
		r.Notef("%s made positive", Counted(counts.negative, "negative weight"))
	}
	if counts.light > 0 {
		r.Notef("%s of weight below %v left out; the ends remain as vertices", Counted(counts.light, "edge"), r.MinWeight)
	}
	return nil
}
