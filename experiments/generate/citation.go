package generate

import (
	"fmt"
	"math"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/sched"
)

const (
	// founders is the number of first papers, which cite nothing.
	founders = 100
	// recency is the power that bends a uniform choice of model towards new papers.
	recency = 0.3
	// freshShare is the share of references that are picked at random, not copied.
	freshShare = 0.2
	// papersPerCheck spaces the checks for cancellation.
	papersPerCheck = 1 << 14
)

// planCitation is a copying model (Kumar and others 2000). Each paper cites a recent
// one, its model, and copies references from it and from one paper that it cites.
// A paper depends on those before it, so all references are drawn first and kept.
func planCitation(s settings, source *random.Source) (layout, error) {
	cited, seed := int(math.Round(s.degree/2)), source.Uint64()
	if cited == 0 || s.vertices <= founders {
		return layout{}, fmt.Errorf("a citation graph needs a degree of at least 1 and more than %d vertices", founders)
	}
	var all []uint32
	references := func(paper int) []uint32 { return all[(paper-founders)*cited:][:cited] }
	l := byRows(s.vertices, s.degree, func(edges []csr.Edge, paper int, _ *random.Source) []csr.Edge {
		if paper < founders {
			return edges
		}
		first := len(edges)
		for _, earlier := range references(paper) {
			edges = append(edges, edge(paper, int(earlier)))
		}
		return dropRepeats(edges, first)
	})
	l.prepare = func(team *sched.Team) {
		all = make([]uint32, (s.vertices-founders)*cited)
		source := random.New(seed)
		for paper := founders; paper < s.vertices; paper++ {
			if paper%papersPerCheck == 0 {
				team.Check()
			}
			cite(paper, references, &source)
		}
	}
	return l, nil
}

func cite(paper int, references func(paper int) []uint32, source *random.Source) {
	own := references(paper)
	copyFrom := func(earlier, i int) int {
		if earlier < founders {
			return source.Below(paper)
		}
		return int(references(earlier)[i])
	}
	model := min(paper-1, int(float64(paper)*math.Pow(source.Float64(), recency)))
	second := copyFrom(model, source.Below(len(own)))
	own[0] = uint32(model)
	turn := source.Below(len(own)) // so that the model's own model may be copied
	for i := 1; i < len(own); i++ {
		switch {
		case source.Float64() < freshShare:
			own[i] = uint32(source.Below(paper))
		case source.Below(2) == 0:
			own[i] = uint32(copyFrom(model, (i+turn)%len(own)))
		default:
			own[i] = uint32(copyFrom(second, i))
		}
	}
}
