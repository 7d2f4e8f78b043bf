package tabular

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/table"
)

func (t *edgeTable) noteNames(names *naming.Index) {
	if names.Respelled != "" {
		plain, _ := numeral.WholeNumber(names.Respelled)
		t.Notef("all names are whole numbers, so those written like %s were read like %s", table.Quote(names.Respelled), plain)
	}
	t.noteStrays(names.Texts)
	t.noteLookalikes(names.Texts)
	if names.Shared > 0 {
		t.NoteSidePrefixes()
	}
}

// noteStrays points out names among whole numbers that may be damaged ones, such as NaN and 7.0.
func (t *edgeTable) noteStrays(names []string) {
	strays, example := 0, ""
	for _, name := range names {
		if !numeral.IsInteger(name) {
			strays, example = strays+1, cmp.Or(example, name)
		}
	}
	if integers := len(names) - strays; strays > 0 && integers > 0 && !t.Bipartite && (2*strays <= integers || table.IsNumber(example)) {
		t.Notef("the names are whole numbers but for %d, such as %s; each spelling is a vertex of its own", strays, table.Quote(example))
	}
}

func (t *edgeTable) noteRows() {
	counts := t.counts
	t.Legacy = t.Legacy || counts.legacy
	if counts.weighted > 0 && t.GuessedWeight {
		t.Notef("%s", t.WithEnds(t.Layout.Weight+" was taken as the weight; --unweighted ignores it"))
	} else if t.GuessedEnds != "" {
		t.Notef("%s; --source and --target pick others", t.GuessedEnds)
	}
	if counts.weighted > 0 && counts.weighted < counts.edges {
		t.Notef("%s without a weight given weight 1", load.Counted(counts.edges-counts.weighted, "row"))
	}
	if counts.tags > 0 {
		t.Notef("%s starting with # or %% taken as edges; a comment needs a space after its mark", load.Counted(counts.tags, "line"))
	}
	if counts.skippedTags > 0 {
		t.Notef("%s starting with # or %% taken as comments; put a name that starts so in quotes", load.Counted(counts.skippedTags, "line"))
	}
	if counts.repeatedHead {
		t.Notef("rows that repeat the header were skipped")
	}
}

// overlap counts the vertices that are both a source and a target.
type overlap struct {
	roles []uint8 // by vertex: 1 for a source, 2 for a target
	both  int
}

func (o *overlap) mark(edges []csr.Edge) {
	for _, edge := range edges {
		for side, v := range [2]uint32{edge.From, edge.To} {
			if int(v) >= len(o.roles) {
				o.roles = append(o.roles, make([]uint8, int(v)+1-len(o.roles))...)
			}
			if o.roles[v] == 2>>side {
				o.both++
			}
			o.roles[v] |= 1 << side
		}
	}
}

// warnOfOverlap says when two kinds of thing share numbers. Words that both share do name one thing.
func (t *edgeTable) warnOfOverlap(names *naming.Index) {
	if t.overlap.both > 0 && !slices.ContainsFunc(names.Texts, func(name string) bool { return !numeral.IsInteger(name) }) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s and %s seem to be two kinds of thing, but they share %s, each now one vertex; --bipartite keeps them apart",
			table.Quote(t.Header[t.SourceColumn]), table.Quote(t.Header[t.TargetColumn]), load.Counted(t.overlap.both, "id")))
	}
}
