package graphio

import (
	"strings"

	"github.com/plouvain/plouvain/internal/table"
)

// readKONECT reads an edge list under "% structure weights" and perhaps "% edges
// sources targets". Its third column is a weight or a multiplicity, its fourth a time.
func readKONECT(r *reading) error {
	first, rest := table.CutLine(strings.TrimSpace(r.sample))
	second, _ := table.CutLine(rest)
	kind := strings.Fields(strings.ToLower(strings.TrimPrefix(first, "%")))
	if !konectSignature.MatchString(first) {
		return r.faultf(line{1, first}, `expected a KONECT header like "%% sym unweighted"; without one, use --format edgelist`)
	}
	t := &edgeTable{reading: r, layout: layout{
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
		t.declares = twoWay
	default:
		t.declares = oneWay
	}
	var sizes []int
	if counts, commented := strings.CutPrefix(second, "%"); commented {
		sizes = parseCounts(strings.Fields(counts))
	}
	if len(sizes) == 3 && believable(sizes[1], sizes[0]) {
		t.numbered = sizes[1]
	}
	if err := t.read(); err != nil {
		return err
	}
	switch {
	case len(sizes) != 3 || t.counts.edges == sizes[0]:
	case t.counts.edges < sizes[0] && kind[1] != "positive": // there a row may stand for several edges
		return r.faultf(line{2, second}, "the header promises %s, but the file holds %d; is it cut short? If not, delete this line",
			counted(sizes[0], "edge"), t.counts.edges)
	default:
		r.notef("the header promises %s, but the file has %s", counted(sizes[0], "edge"), counted(t.counts.edges, "row"))
	}
	return nil
}
