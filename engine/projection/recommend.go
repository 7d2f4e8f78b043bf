package projection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

// The defaults of [RecommendOptions].
const (
	DefaultTop        = 10
	DefaultNeighbours = 20
)

// RecommendOptions configures [Recommend]. The zero value takes the defaults, on all cores.
type RecommendOptions struct {
	// Top is the most items for one user; 0 means DefaultTop.
	Top int
	// Neighbours is how many of the most similar users vote; 0 means DefaultNeighbours.
	Neighbours int
	// Social, if not nil, is a graph of friends, who vote too. Its vertices are matched
	// with the users by name. In a directed one, a user's friends are their targets.
	Social *csr.Graph
	// Threads is the number of workers; 0 means all cores.
	Threads int
	// Progress, if not nil, is told how many users are done. Any worker may call it.
	Progress func(done, total int)
}

// Recommendation is the items for one user, best first.
type Recommendation struct {
	User  string
	Items []Item
}

// Item is a recommended item with the sum of its votes.
type Item struct {
	Name  string
	Score float64
}

// Recommend suggests to each user, a row of g, the columns that their neighbours in
// the [Cosine] projection hold and they do not. A neighbour's vote for an item is
// their similarity times their weight for it. Ties go to the lower vertex.
//
// A friend votes with the mean similarity of the user's neighbours, or 1 if there
// are none, times the friendship's weight over the user's heaviest. A friend who is
// a neighbour votes as both. Social must share a name with the users.
//
// The result has every user in g's order, and then those who are only in Social.
// The projection is never stored.
func Recommend(ctx context.Context, g *csr.Graph, options RecommendOptions) ([]Recommendation, error) {
	switch {
	case g == nil:
		return nil, errNoGraph
	case g.Sides() == nil && !g.Directed():
		return nil, errors.New("recommending needs a graph with two sides, or arcs from users to items")
	case options.Top < 0 || options.Neighbours < 0:
		return nil, fmt.Errorf("neither Top (%d) nor Neighbours (%d) may be below 0", options.Top, options.Neighbours)
	}
	m, err := newMatrix(ctx, g, Rows, false, options.Threads)
	if err != nil {
		return nil, err
	}
	r := recommender{
		comparison: newComparison(m, Cosine), users: m.names(0, m.owners), itemNames: m.names(m.owners, m.Vertices()),
		top: cmp.Or(options.Top, DefaultTop), neighbours: cmp.Or(options.Neighbours, DefaultNeighbours),
	}
	if options.Social != nil {
		if err := r.matchFriends(options.Social); err != nil {
			return nil, err
		}
	}
	lists := make([]Recommendation, len(r.users))
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		eachRange(team, len(lists), m.Vertices(), options.Progress, func(scratch *accumulator, lo, hi int) {
			for user := lo; user < hi; user++ {
				lists[user] = Recommendation{r.users[user], r.elect(user, r.voters(user, scratch), scratch)}
			}
		})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return lists, nil
}

type recommender struct {
	comparison
	top, neighbours int
	users           []string // the owners, and then those who are only in social
	itemNames       []string

	social   *csr.Graph // nil without friends
	userOf   []uint32   // for each vertex of social
	vertexOf []int32    // for each user, their vertex in social, or -1
}

func (r *recommender) matchFriends(social *csr.Graph) error {
	owners := make(map[string]uint32, r.owners)
	for owner, name := range r.users {
		owners[name] = uint32(owner)
	}
	r.social, r.userOf, r.vertexOf = social, make([]uint32, social.Vertices()), slices.Repeat([]int32{-1}, r.owners)
	for v := range r.userOf {
		user, known := owners[social.Name(v)]
		if !known {
			user, r.users, r.vertexOf = uint32(len(r.users)), append(r.users, social.Name(v)), append(r.vertexOf, -1)
		}
		r.userOf[v], r.vertexOf[user] = user, int32(v)
	}
	if strangers := len(r.users) - r.owners; strangers > 0 && r.owners > 0 && strangers == social.Vertices() {
		return fmt.Errorf("no name in the graph of friends, such as %q, is that of a user, such as %q", social.Name(0), r.users[0])
	}
	return nil
}

// voters returns a user's neighbours and friends, with the strength of their votes.
func (r *recommender) voters(user int, scratch *accumulator) (voters []scored) {
	if user < r.owners {
		voters = slices.Clone(best(r.similar(uint32(user), uint32(r.owners), scratch), r.neighbours))
	}
	if r.social == nil || r.vertexOf[user] < 0 {
		return voters
	}
	strength, heaviest := meanScore(voters), 1.0
	friends, weights := r.social.Row(int(r.vertexOf[user]))
	if len(weights) > 0 {
		heaviest = slices.Max(weights)
	}
	for i, v := range friends {
		if friend := r.userOf[v]; int(friend) < r.owners {
			voters = append(voters, scored{friend, strength * max(weightAt(weights, i)/heaviest, lightest)})
		}
	}
	return voters
}

// meanScore is 1 for an empty list.
func meanScore(list []scored) float64 {
	if len(list) == 0 {
		return 1
	}
	var sum float64
	for _, s := range list {
		sum += s.score
	}
	return sum / float64(len(list))
}

// elect returns the items with the most votes, other than the user's own.
func (r *recommender) elect(user int, voters []scored, votes *accumulator) []Item {
	for _, voter := range voters {
		items, weights := r.Row(int(voter.vertex))
		for i, item := range items {
			votes.add(item, float64(voter.score*weightAt(weights, i)))
		}
	}
	if user < r.owners {
		own, _ := r.Row(user)
		for _, item := range own {
			votes.sums[item] = 0
		}
	}
	elected := best(votes.drain(), r.top)
	items := make([]Item, len(elected))
	for i, s := range elected {
		items[i] = Item{r.itemNames[int(s.vertex)-r.owners], min(s.score*r.unit, math.MaxFloat64)}
	}
	return items
}
