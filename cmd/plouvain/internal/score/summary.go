package score

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

// scoreSummary is the --summary of score and report.
type scoreSummary struct {
	Vertices    int `json:"vertices"`
	Edges       int `json:"edges"`
	Communities int `json:"communities"`
	*qualitySummary
	networkSummary
	*cli.OverlapSummary
	Coverage       cli.Figure   `json:"coverage"`
	Conductance    cli.Figure   `json:"conductance"`
	MaxConductance cli.Figure   `json:"max_conductance"`
	Disconnected   int          `json:"disconnected"`
	Strong         int          `json:"strong"`
	Sizes          sizesSummary `json:"sizes"`
	*truthSummary
	Null      *nullSummary      `json:"null,omitempty"`
	Stability *stabilitySummary `json:"stability,omitempty"`
	Version   string            `json:"version"`
}

// qualitySummary holds the figures that only a partition has.
type qualitySummary struct {
	Modularity   cli.Figure `json:"modularity"`
	Quality      string     `json:"quality"`
	Resolution   float64    `json:"resolution"`
	QualityValue cli.Figure `json:"quality_value"`
}

type sizesSummary struct {
	Min        int        `json:"min"`
	Median     cli.Figure `json:"median"`
	Max        int        `json:"max"`
	Singletons int        `json:"singletons"`
}

type truthSummary struct {
	Compared int `json:"compared"`
	*agreementSummary
	F1             cli.Figure `json:"f1"`
	FoundF1        cli.Figure `json:"f1_found"`
	OverlappingNMI cli.Figure `json:"onmi"`
}

// agreementSummary holds the comparisons that only two partitions have.
type agreementSummary struct {
	NMI cli.Figure `json:"nmi"`
	AMI cli.Figure `json:"ami"`
	ARI cli.Figure `json:"ari"`
	VI  cli.Figure `json:"vi"`
}

type nullSummary struct {
	Samples     int        `json:"samples"`
	Seed        uint64     `json:"seed"`
	Mean        cli.Figure `json:"mean"`
	Deviation   cli.Figure `json:"sd"`
	Z           cli.Figure `json:"z"`
	Control     cli.Figure `json:"control"`
	Significant bool       `json:"significant"`
	Verdict     string     `json:"verdict"`
}

func (a *assessment) summary(c *cli.Context) scoreSummary {
	s := scoreSummary{
		Vertices: a.graph.Vertices(), Edges: a.graph.Edges(), Communities: len(a.measures.Communities),
		Coverage: cli.Figure(a.measures.Coverage), Stability: a.stability, Version: cli.Version(),
	}
	if a.isCover {
		s.OverlapSummary = new(cli.OverlapSummary)
		seen := make([]uint8, s.Vertices)
		for _, members := range a.cover {
			s.Count(members, seen)
		}
	} else {
		s.qualitySummary = &qualitySummary{cli.Figure(a.modularity), c.String("quality"), a.options.Quality.Gamma(), cli.Figure(a.score)}
	}
	var defined, sum, highest float64
	for i, community := range a.measures.Communities {
		if a.strong[i] {
			s.Strong++
		}
		if community.Pieces > 1 {
			s.Disconnected++
		}
		if community.Size == 1 {
			s.Sizes.Singletons++
		}
		if !math.IsNaN(community.Conductance) {
			defined, sum, highest = defined+1, sum+community.Conductance, max(highest, community.Conductance)
		}
	}
	s.Conductance, s.MaxConductance = cli.Figure(sum/defined), cli.Figure(highest)
	if defined == 0 {
		s.MaxConductance = cli.Figure(math.NaN())
	}
	if largestFirst, n := a.measures.Communities, s.Communities; n > 0 {
		s.Sizes.Min, s.Sizes.Max = largestFirst[n-1].Size, largestFirst[0].Size
		s.Sizes.Median = cli.Figure(largestFirst[(n-1)/2].Size+largestFirst[n/2].Size) / 2
	}
	if alike := a.coverComparison; a.truth != nil {
		s.truthSummary = &truthSummary{s.Vertices - a.truth.Missing, nil, cli.Figure(alike.F1), cli.Figure(alike.FoundF1), cli.Figure(alike.NMI)}
	}
	if alike := a.comparison; alike != nil {
		s.agreementSummary = &agreementSummary{cli.Figure(alike.NMI), cli.Figure(alike.AMI), cli.Figure(alike.ARI), cli.Figure(alike.VI)}
	}
	if r := a.null; r != nil {
		s.Null = &nullSummary{
			len(r.Samples), a.options.Seed, cli.Figure(r.Mean), cli.Figure(r.Deviation), cli.Figure(r.Z), cli.Figure(r.Control),
			r.Significant, r.String(),
		}
	}
	a.describeNetwork(&s)
	return s
}

// text has a name and a figure on each line, and then any verdict.
func (s scoreSummary) text() string {
	var text strings.Builder
	count := func(name string, value int) { fmt.Fprintf(&text, "%-16s %d\n", name, value) }
	number := func(name string, value cli.Figure) { fmt.Fprintf(&text, "%-16s %s\n", name, scoreText(float64(value))) }
	count("vertices", s.Vertices)
	count("edges", s.Edges)
	count("communities", s.Communities)
	if s.OverlapSummary != nil {
		count("memberships", s.Memberships)
		count("covered", s.Covered)
		count("overlapping", s.Overlapping)
	} else {
		number("modularity", s.Modularity)
		if s.Quality != "modularity" {
			number(s.Quality, s.QualityValue)
		}
	}
	text.WriteString(s.lines())
	number("coverage", s.Coverage)
	number("conductance", s.Conductance)
	number("max_conductance", s.MaxConductance)
	count("disconnected", s.Disconnected)
	count("min_size", s.Sizes.Min)
	number("median_size", s.Sizes.Median)
	count("max_size", s.Sizes.Max)
	count("singletons", s.Sizes.Singletons)
	count("strong", s.Strong)
	if s.truthSummary != nil {
		count("compared", s.Compared)
		if s.agreementSummary != nil {
			number("nmi", s.NMI)
			number("ami", s.AMI)
			number("ari", s.ARI)
			number("vi", s.VI)
		}
		number("f1", s.F1)
		number("f1_found", s.FoundF1)
		number("onmi", s.OverlappingNMI)
	}
	if s.Stability != nil {
		number("stability", s.Stability.Mean)
		number("min_stability", s.Stability.Min)
		count("stable", s.Stability.Stable)
	}
	if s.Null != nil {
		number("null_mean", s.Null.Mean)
		number("null_sd", s.Null.Deviation)
		number("null_z", s.Null.Z)
		text.WriteString(s.Null.Verdict + "\n")
	}
	return text.String()
}

// scoreText keeps ten decimals, which hides the noise of rounding.
func scoreText(value float64) string {
	if math.IsNaN(value) {
		return "undefined"
	}
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 10, 64), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return text
}
