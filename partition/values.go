package partition

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/sched"
)

// ValueCount says how often one value of an attribute occurs in one community.
type ValueCount struct {
	Community        int
	Attribute, Value string
	// Count is the number of members with the value, and Known the number with any value.
	Count, Known int
	// GraphCount and GraphKnown are the same over all the vertices.
	GraphCount, GraphKnown int
	// PValue is the chance that so many vertices, drawn at random, hold the value at least so
	// often: Fisher's exact test, one-sided.
	PValue float64
	// StandsOut says that the value is more common here than chance explains, by Benjamini and
	// Hochberg's procedure over all the attribute's values and communities at a rate of 10%.
	StandsOut bool
}

// Share returns the share of the members with the value, among those with any.
func (c ValueCount) Share() float64 { return float64(c.Count) / float64(c.Known) }

// GraphShare is [ValueCount.Share] over all the vertices.
func (c ValueCount) GraphShare() float64 { return float64(c.GraphCount) / float64(c.GraphKnown) }

const (
	// falseDiscoveryRate is the expected share of the values that stand out by chance alone.
	// At this rate two triangles, each of one value, are just enough.
	falseDiscoveryRate = 0.1
	// mostNumberedKinds is how many distinct numbers always count as kinds, like grades, and not as measurements.
	mostNumberedKinds = 12
)

// CountValues counts the values of each attribute in each community, and finds those that stand
// out. The result is sorted by community, then in the attributes' order, then by PValue.
//
// An attribute of measurements is counted in four ranges of about equal counts, with values such
// as "1.5 to 3". Measurements are over 12 distinct numbers that have fractions or seldom repeat.
// Any other attribute in which no value repeats, such as a name, is left out.
// 0 threads means all cores. The time is linear in the memberships.
func CountValues(ctx context.Context, cover Cover, attributes []Attribute, threads int) ([]ValueCount, error) {
	for _, a := range attributes {
		if err := cover.fits(len(a.Of)); err != nil {
			return nil, fmt.Errorf("attribute %q: %w", a.Name, err)
		}
		if len(a.Values) == 0 || len(a.Of) > 0 && int(slices.Max(a.Of)) >= len(a.Values) {
			return nil, fmt.Errorf("attribute %q refers to more than its %d values", a.Name, len(a.Values))
		}
	}
	byAttribute := make([][][]ValueCount, len(attributes))
	err := sched.Run(ctx, threads, func(team *sched.Team) error {
		team.Divide(len(attributes), func(team *sched.Team, _, i int) {
			byAttribute[i] = countAttribute(team, cover, attributes[i].inRanges())
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	var parts [][]ValueCount
	for community := range cover {
		for _, byCommunity := range byAttribute {
			if byCommunity != nil {
				parts = append(parts, byCommunity[community])
			}
		}
	}
	return slices.Concat(parts...), nil
}

// totals returns the number of vertices with each value, and with any.
func (a Attribute) totals() (totals []int, known int) {
	totals = make([]int, len(a.Values))
	for _, value := range a.Of {
		totals[value]++
	}
	return totals, len(a.Of) - totals[0]
}

// countAttribute returns the counts of each community, or nil if no value repeats.
func countAttribute(team *sched.Team, cover Cover, a Attribute) [][]ValueCount {
	totals, graphKnown := a.totals()
	if !slices.ContainsFunc(totals[1:], func(total int) bool { return total > 1 }) {
		return nil
	}
	factorials := newLogFactorials(team, graphKnown)
	byCommunity, tallies := make([][]ValueCount, len(cover)), make([][]uint32, team.Workers())
	team.Ranges(len(cover), communitiesPerTask, func(worker, lo, hi int) {
		if tallies[worker] == nil {
			tallies[worker] = make([]uint32, len(a.Values))
		}
		tally := tallies[worker]
		var present []uint32
		for community := lo; community < hi; community++ {
			known := 0
			present = present[:0]
			for _, v := range cover[community] {
				if value := a.Of[v]; value != 0 {
					if tally[value] == 0 {
						present = append(present, value)
					}
					tally[value]++
					known++
				}
			}
			counts := make([]ValueCount, len(present))
			for i, value := range present {
				count := int(tally[value])
				tally[value] = 0
				counts[i] = ValueCount{
					Community: community, Attribute: a.Name, Value: a.Values[value], Count: count, Known: known,
					GraphCount: totals[value], GraphKnown: graphKnown, PValue: factorials.atLeast(count, known, totals[value], graphKnown),
				}
			}
			slices.SortFunc(counts, compareValueCounts)
			byCommunity[community] = counts
		}
	})
	markStandouts(byCommunity, len(a.Values)-1)
	return byCommunity
}

func compareValueCounts(a, b ValueCount) int {
	if a.PValue != b.PValue {
		return cmp.Compare(a.PValue, b.PValue)
	}
	return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Value, b.Value))
}

// markStandouts applies Benjamini and Hochberg's procedure. Each pair of a community and a value is a test, even if no
// member has the value. Communities with fewer than two known members are not counted, since they cannot share a value.
func markStandouts(byCommunity [][]ValueCount, values int) {
	const rounding = 1 + 1e-9
	var candidates []*ValueCount
	var tests float64
	for _, counts := range byCommunity {
		if len(counts) > 0 && counts[0].Known > 1 {
			tests += float64(values)
		}
		for i, c := range counts {
			if c.Count > 1 && c.PValue <= falseDiscoveryRate*rounding {
				candidates = append(candidates, &counts[i])
			}
		}
	}
	slices.SortFunc(candidates, func(a, b *ValueCount) int { return cmp.Compare(a.PValue, b.PValue) })
	passed := false
	for rank, c := range slices.Backward(candidates) {
		passed = passed || c.PValue*tests <= falseDiscoveryRate*rounding*float64(rank+1)
		c.StandsOut = passed
	}
}

// decimalComma matches a number whose comma cannot separate thousands.
var decimalComma = regexp.MustCompile(`^-?(0,\d+|\d+,(\d\d?|\d{4,}))$`)

// inRanges returns an attribute of measurements with ranges for values, and any other as it is.
func (a Attribute) inRanges() Attribute {
	const ranges = 4
	if len(a.Values)-1 <= mostNumberedKinds {
		return a
	}
	type measurement struct {
		number float64
		value  int
	}
	var measurements []measurement
	hasFractions, hasDecimalCommas := false, slices.ContainsFunc(a.Values, decimalComma.MatchString)
	for i, text := range a.Values[1:] {
		if hasDecimalCommas {
			text = strings.Replace(text, ",", ".", 1)
		}
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) {
			return a
		}
		hasFractions = hasFractions || number != math.Trunc(number)
		measurements = append(measurements, measurement{number, i + 1})
	}
	totals, known := a.totals()
	if !hasFractions && 2*len(measurements) <= known {
		return a
	}
	slices.SortFunc(measurements, func(a, b measurement) int { return cmp.Compare(a.number, b.number) })
	ranged := Attribute{Name: a.Name, Values: []string{""}, Of: make([]uint32, len(a.Of))}
	rangeOf, first, below, filled := make([]uint32, len(a.Values)), 0, 0, 0
	for i, m := range measurements {
		rangeOf[m.value] = uint32(len(ranged.Values))
		below += totals[m.value]
		if i+1 < len(measurements) && (below*ranges < (filled+1)*known || measurements[i+1].number == m.number) {
			continue
		}
		text := a.Values[measurements[first].value]
		if measurements[first].number != m.number {
			text += " to " + a.Values[m.value]
		}
		ranged.Values, first, filled = append(ranged.Values, text), i+1, below*ranges/max(known, 1)
	}
	for v, value := range a.Of {
		ranged.Of[v] = rangeOf[value]
	}
	return ranged
}
