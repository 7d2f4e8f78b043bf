package tabular

import (
	"regexp"
	"strings"

	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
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
	t := &edgeTable{Job: r, layout: layout{
		Dialect: table.Dialect{Separator: table.Blanks}, source: 0, target: 1, weight: 2, minWidth: 2, maxWidth: 4,
		widthAdvice: "but KONECT has at most 4: the ends, a weight and a time",
	}}
	if r.Unweighted || kind[1] == "unweighted" {
		t.weight = absent
	}
	switch {
	case kind[0] == "bip" || r.Bipartite:
		r.Bipartite = true
	case kind[0] == "sym":
		t.declares = load.Undirected
	default:
		t.declares = load.Directed
	}
	var sizes []int
	if counts, commented := strings.CutPrefix(second, "%"); commented {
		sizes = numeral.ParseCounts(strings.Fields(counts))
	}
	if len(sizes) == 3 && load.Plausible(sizes[1], sizes[0]) {
		t.numbered = sizes[1]
	}
	if err := t.read(); err != nil {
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

// KONECTSignature matches the start of a KONECT file.
var KONECTSignature = regexp.MustCompile(`(?i)^\s*%[ \t]*(sym|asym|bip)[ \t]+\w`)
