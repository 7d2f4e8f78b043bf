package tabular

import (
	"regexp"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/csr/graphio/internal/shape"
	"github.com/plouvain/plouvain/internal/files/table"
)

// ReadKONECT reads an edge list under "% structure weights" and perhaps "% edges
// sources targets". Its third column is a weight or a multiplicity, its fourth a time.
func ReadKONECT(r *load.Job) error {
	first, rest := table.CutLine(strings.TrimSpace(r.Sample))
	second, _ := table.CutLine(rest)
	kind := strings.Fields(strings.ToLower(strings.TrimPrefix(first, "%")))
	if !KONECTSignature.MatchString(first) {
		return r.Faultf(load.Line{Number: 1, Text: first}, `expected a KONECT header like "%% sym unweighted"; without one, use --format edgelist`)
	}
	t := &edgeTable{Job: r, layout: layout{Plan: shape.Plan{
		Dialect: table.Dialect{Separator: table.Blanks}, SourceColumn: 0, TargetColumn: 1, WeightColumn: 2, MinWidth: 2, MaxWidth: 4,
		WidthAdvice: "but KONECT has at most 4: the ends, a weight and a time",
	}}}
	if r.Unweighted || kind[1] == "unweighted" {
		t.WeightColumn = shape.Absent
	}
	switch {
	case kind[0] == "bip" || r.Bipartite:
		r.Bipartite = true
	case kind[0] == "sym":
		t.Declares = load.Undirected
	default:
		t.Declares = load.Directed
	}
	var sizes []int
	if counts, commented := strings.CutPrefix(second, "%"); commented {
		sizes = numeral.ParseCounts(strings.Fields(counts))
	}
	if len(sizes) == 3 && load.Plausible(sizes[1], sizes[0]) {
		if t.numbered[0] = sizes[1]; kind[0] == "bip" {
			t.numbered[1] = sizes[2]
		}
	}
	read := t.read
	switch {
	case kind[1] == "dynamic":
		read = t.readEvents
	case kind[1] == "positive" && !r.Unweighted && r.Duplicates == csr.DuplicatesAuto: // a repeated row is a multiple edge
		r.Duplicates = csr.DuplicatesSum
	}
	if err := read(); err != nil {
		return err
	}
	switch {
	case len(sizes) != 3 || t.counts.edges == sizes[0]:
	case t.counts.edges < sizes[0] && kind[1] != "positive": // there a row may stand for several edges
		return r.Faultf(load.Line{Number: 2, Text: second}, "the header promises %s, but the file holds %d; is it cut short? If not, delete this line",
			load.Counted(sizes[0], "edge"), t.counts.edges)
	default:
		r.Notef("the header promises %s, but the file has %s", load.Counted(sizes[0], "edge"), load.Counted(t.counts.edges, "row"))
	}
	return nil
}

// readEvents reads a "dynamic" file, where +1 adds an edge and -1 removes it, as the graph at its end.
func (t *edgeTable) readEvents() error {
	asked := t.Options
	t.WeightColumn, t.DropNegative = 2, true // lets the sign through to combine
	t.combine = func(events []csr.Batch) []csr.Batch {
		t.Options = asked
		return []csr.Batch{t.survivors(events)}
	}
	return t.Buffered(t.read)
}

// survivors returns the edges that were added more often than removed.
func (t *edgeTable) survivors(events []csr.Batch) (alive csr.Batch) {
	balance := map[csr.Edge]float64{}
	for _, batch := range events {
		t.Team.Check()
		for i, change := range load.Padded(batch.Weights, len(batch.Edges)) {
			edge := batch.Edges[i]
			if t.Declares == load.Undirected && edge.From > edge.To {
				edge.From, edge.To = edge.To, edge.From
			}
			if _, known := balance[edge]; !known {
				alive.Edges = append(alive.Edges, edge)
			}
			balance[edge] += change
		}
	}
	alive.Edges = slices.DeleteFunc(alive.Edges, func(edge csr.Edge) bool { return balance[edge] <= 0 })
	t.Notef("the rows add and remove edges; the graph is that at the end, without the %d removed", len(balance)-len(alive.Edges))
	return alive
}

// KONECTSignature matches the start of a KONECT file.
var KONECTSignature = regexp.MustCompile(`(?i)^\s*%[ \t]*(sym|asym|bip)[ \t]+\w`)
