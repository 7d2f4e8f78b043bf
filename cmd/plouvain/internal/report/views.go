package report

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// What one can take in at a glance, or scroll through.
const (
	maxBubbles       = 60
	maxWholeGraph    = 500 // vertices of a graph that is drawn whole
	maxGroupVertices = 150 // the same for a community
	maxListed        = 10  // parts in the list beside a drawing
	maxRows          = 500
)

const (
	// viewBudget is the packed size of all views but the first.
	viewBudget = 2_600_000
	// viewBatch is how many groups are opened between two looks at the budget.
	viewBatch = 32
)

// view is what the page shows of one group.
type view struct {
	ID       string
	Trail    []crumb // the groups above it, and itself
	Vertices int
	Edges    int
	Count    int // of its parts
	Own      part
	Measures *partition.Community // for a community of the partition itself

	Main  drawing
	Inset *drawing // the map, if Main shows the whole graph
	Parts []part
}

type crumb struct{ ID, Label string }

// Unlisted returns the number of parts that the list leaves out.
func (v view) Unlisted() int { return v.Count - len(v.Parts) }

// showsVertices reports whether the group is small, or has no parts worth a map.
func (s *split) showsVertices() bool {
	if s.parent == nil {
		return len(s.parts) <= maxWholeGraph
	}
	return len(s.parts) <= maxGroupVertices || len(s.members) == 1 || len(s.members[0]) == 1
}

func (s *split) view(measures partition.Measures) view {
	v := view{ID: s.id, Vertices: len(s.parts), Edges: s.graph.Edges(), Count: len(s.members)}
	for above := s; above.parent != nil; above = above.parent {
		v.Trail = slices.Insert(v.Trail, 0, crumb{above.id, above.label})
	}
	if s.parent != nil {
		v.Own = s.parent.part(s.index)
	}
	if len(v.Trail) == 1 {
		v.Measures = &measures.Communities[s.index]
	}
	v.Parts = s.largestParts(maxListed)
	switch {
	case !s.showsVertices():
		v.Main = s.drawMap(mainCanvas, nil)
	case s.parent == nil:
		v.Main = s.drawVertices(maxWholeGraph)
		v.Inset = new(s.drawMap(insetCanvas, v.Main.centres))
	default:
		v.Main = s.drawVertices(maxGroupVertices)
	}
	return v
}

// opened is the outcome of opening a group.
type opened struct {
	split  *split
	packed string
}

// addViews opens groups, the most wanted first, until the budget is spent. It
// returns the id of the smallest group that the page shows for each vertex.
func (p *page) addViews(ctx context.Context, team *sched.Team, root *split) (places []string, err error) {
	p.Packed.Views, places = make(map[string]string), make([]string, len(root.parts))
	waiting := root.offer(maxRows, places)
	for budget := viewBudget; len(waiting) > 0 && budget >= 0; {
		slices.SortStableFunc(waiting, func(a, b group) int { return cmp.Compare(b.interest(), a.interest()) })
		results, err := p.openAll(ctx, team, waiting[:min(len(waiting), viewBatch)])
		if err != nil {
			return nil, err
		}
		for _, result := range results {
			if budget -= len(result.packed); budget < 0 {
				break
			}
			p.Packed.Views[result.split.id], waiting = result.packed, waiting[1:]
			if !result.split.showsVertices() {
				waiting = append(waiting, result.split.offer(maxBubbles, places)...)
			}
		}
	}
	if len(waiting) > 0 {
		p.leaveOut("%s communities and sub-communities open on a click. Smaller ones (%s) are drawn pale and do not.",
			grouped(len(p.Packed.Views)), grouped(len(waiting)))
	}
	return places, nil
}

// interest ranks groups by size, discounted for each click that it takes to
// reach them. Those on the first map come before all others.
func (g group) interest() int {
	if g.parent.parent == nil && g.index < maxBubbles {
		return math.MaxInt
	}
	return len(g.members()) >> (2 * strings.Count(g.id, "."))
}

// offer returns the largest parts, and makes them the places of their members.
func (s *split) offer(limit int, places []string) (children []group) {
	for index, members := range s.members[:min(len(s.members), limit)] {
		child := s.child(index)
		for _, v := range members {
			places[s.originalOf(v)] = child.id
		}
		children = append(children, child)
	}
	return children
}

func (p *page) openAll(ctx context.Context, team *sched.Team, groups []group) ([]opened, error) {
	results, failures := make([]opened, len(groups)), make([]error, len(groups))
	team.Each(len(groups), func(_, i int) { results[i], failures[i] = p.open(ctx, groups[i]) })
	return results, cmp.Or(failures...)
}

func (p *page) open(ctx context.Context, g group) (opened, error) {
	s, err := g.open(ctx)
	if err != nil {
		return opened{}, err
	}
	var markup bytes.Buffer
	err = templates.ExecuteTemplate(&markup, "view", s.view(p.Measures))
	return opened{s, pack(markup.Bytes())}, err
}
