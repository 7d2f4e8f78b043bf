package tabular

import (
	"fmt"
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/load"
	"github.com/plouvain/plouvain/csr/graphio/internal/naming"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/sched"
)

func (t *edgeTable) noteNames(names *naming.Index) {
	if names.Respelled != "" {
		plain, _ := numeral.WholeNumber(names.Respelled)
		t.Notef("all names are whole numbers, so those written like %s were read like %s", table.Quote(names.Respelled), plain)
	}
	t.noteStrays(&names.Texts)
	t.warnOfMissing(&names.Texts)
	t.noteLookalikes(&names.Texts)
	if names.Shared > 0 {
		t.NoteSidePrefixes()
	}
}

// warnOfMissing points out a vertex such as NA, which would join all the rows that lack an end.
func (t *edgeTable) warnOfMissing(names *naming.Texts) {
	if count, name := names.Count(t.Team, table.IsMissing); count > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s often marks a missing value, but was taken as the name of a vertex; "+
			"--missing drop passes over the rows that have it without quotes", table.Quote(name)))
	}
}

// noteStrays points out names among whole numbers that may be damaged ones, such as 7.5 and 1O.
func (t *edgeTable) noteStrays(names *naming.Texts) {
	strays, example := names.Count(t.Team, func(name string) bool { return !numeral.IsInteger(name) })
	if integers := names.Len() - strays; strays > 0 && integers > 0 && !t.Bipartite && (2*strays <= integers || table.IsNumber(example)) {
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
	if counts.dropped > 0 {
		t.Notef("%s with a missing end left out; an end that is there remains a vertex", load.Counted(counts.dropped, "edge"))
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

// overlap has a bit for each vertex that is a source, and one for each that is a target.
type overlap struct{ sources, targets []uint64 }

func (o *overlap) mark(team *sched.Team, batches []csr.Batch) {
	last := sched.Reduce(team, len(batches), 1, 0, func(_, i, _ int) (last uint32) {
		for _, edge := range batches[i].Edges {
			last = max(last, edge.From, edge.To)
		}
		return last
	}, func(x, y uint32) uint32 { return max(x, y) })
	more := make([]uint64, max(0, int(last/64)+1-len(o.sources)))
	o.sources, o.targets = append(o.sources, more...), append(o.targets, more...)
	set := func(words []uint64, v uint32) {
		if bit := uint64(1) << (v % 64); atomic.LoadUint64(&words[v/64])&bit == 0 {
			atomic.OrUint64(&words[v/64], bit)
		}
	}
	team.Each(len(batches), func(_, i int) {
		for _, edge := range batches[i].Edges {
			set(o.sources, edge.From)
			set(o.targets, edge.To)
		}
	})
}

// count returns the number of vertices that are both.
func (o *overlap) count() (both int) {
	for i, word := range o.sources {
		both += bits.OnesCount64(word & o.targets[i])
	}
	return both
}

// warnOfOverlap says when two kinds of thing share numbers. Words that both share do name one thing.
func (t *edgeTable) warnOfOverlap(names *naming.Index) {
	if both := t.overlap.count(); both > 0 && names.Texts.All(t.Team, numeral.IsInteger) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s and %s seem to be two kinds of thing, but they share %s, each now one vertex; --bipartite keeps them apart",
			table.Quote(t.Header[t.SourceColumn]), table.Quote(t.Header[t.TargetColumn]), load.Counted(both, "id")))
	}
}
