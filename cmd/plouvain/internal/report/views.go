package report

import (
	"cmp"
	"context"
	"encoding/json"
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
	// pageBudget is the size up to which views are added to a page.
	pageBudget = 4_900_000
	// viewBudget is the most that they take, packed.
	viewBudget = 3_300_000
	// viewBatch is how many groups are opened between two looks at the budget.
	viewBatch = 32
)

// view is what the page shows of one group.
type view struct {
	ID       string
	Trail    []crumb // the groups above it, and itself
	Vertices int
	Edges    int
	Directed bool
	Count    int // of its parts
	Own      part
	Measures *partition.Community // for a part of the whole graph
	Leaf     string               // the community's label, for a nested group that has no parts
	Ties     []ties
	Traits   []partition.ValueCount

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
		return s.graph.Vertices() <= maxWholeGraph
	}
	return s.graph.Vertices() <= maxGroupVertices || !s.hasParts() || len(s.members[0]) == 1
}

// opensParts reports whether the parts are worth views of their own. Nested groups always are.
func (s *split) opensParts() bool { return s.hasParts() && (s.paths != nil || !s.showsVertices()) }

func (p *page) view(s *split) view {
	v := view{
		ID: s.id, Vertices: s.graph.Vertices(), Edges: s.graph.Edges(), Directed: s.graph.Directed(),
		Count: len(s.members), Parts: s.largestParts(maxListed),
	}
	for above := s; above.parent != nil; above = above.parent {
		v.Trail = slices.Insert(v.Trail, 0, crumb{above.id, above.label})
	}
	if s.parent != nil {
		v.Own, v.Ties = s.parent.part(s.index), s.ties()
	}
	if len(v.Trail) == 1 {
		v.Measures, v.Traits = &p.measures[s.index], p.traits[s.index]
	}
	if s.paths != nil && !s.hasParts() {
		v.Leaf = clipName(p.label(int(p.Communities[s.originalOf(0)])))
	}
	switch {
	case !s.showsVertices():
		v.Main = s.drawMap(mainCanvas, nil)
	case s.parent == nil:
		v.Main = s.drawVertices(maxWholeGraph, p.entries)
		v.Inset = new(s.drawMap(insetCanvas, v.Main.centres))
	default:
		v.Main = s.drawVertices(maxGroupVertices, p.entries)
	}
	return v
}

// packedView is what the script unpacks to open a group.
type packedView struct {
	Markup string `json:"markup"`
	// Parts has the part of each member that the index knows, in the index's order.
	// It is empty if the parts do not open.
	Parts []uint32 `json:"parts,omitempty"`
}

// opened is the outcome of opening a group.
type opened struct {
	split  *split
	packed string
}

// addViews opens groups, the most wanted first, until the budget is spent.
func (p *page) addViews(ctx context.Context, team *sched.Team, root *split) error {
	p.Packed.Views = make(map[string]string)
	var bare strings.Builder
	if err := templates.Execute(&bare, p); err != nil {
		return err
	}
	waiting := root.children()
	for budget := min(viewBudget, pageBudget-bare.Len()); len(waiting) > 0 && budget >= 0; {
		slices.SortStableFunc(waiting, func(a, b group) int { return cmp.Compare(b.interest(), a.interest()) })
		results, err := p.openAll(ctx, team, waiting[:min(len(waiting), viewBatch)])
		if err != nil {
			return err
		}
		for _, result := range results {
			budget -= len(result.packed) + len(result.split.id) + len(`"":"",`)
			if budget < 0 {
				break
			}
			p.Packed.Views[result.split.id], waiting = result.packed, waiting[1:]
			if result.split.opensParts() {
				waiting = append(waiting, result.split.children()...)
			}
		}
	}
	if len(waiting) > 0 {
		p.leaveOut("%s communities and sub-communities open on a click. Smaller ones (%s) are drawn pale and do not.",
			grouped(len(p.Packed.Views)), grouped(len(waiting)))
	}
	return nil
}

// interest ranks groups by size, discounted for each click that it takes to
// reach them. Those on the first map come before all others.
func (g group) interest() int {
	if g.parent.parent == nil && g.index < maxBubbles {
		return math.MaxInt
	}
	return len(g.members()) >> (2 * strings.Count(g.id, "."))
}

// children returns the parts that the page shows.
func (s *split) children() (children []group) {
	for index := range s.shown {
		children = append(children, s.child(index))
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
	var markup strings.Builder
	if err := templates.ExecuteTemplate(&markup, "view", p.view(s)); err != nil {
		return opened{}, err
	}
	content := packedView{Markup: markup.String()}
	if s.opensParts() {
		entry := func(v uint32) int32 { return p.entries[s.original[v]] }
		known := slices.DeleteFunc(firstNumbers(len(s.parts)), func(v uint32) bool { return entry(v) == unindexed })
		slices.SortFunc(known, func(u, v uint32) int { return cmp.Compare(entry(u), entry(v)) })
		for _, v := range known {
			content.Parts = append(content.Parts, s.parts[v])
		}
	}
	text, err := json.Marshal(content)
	return opened{s, pack(text)}, err
}
