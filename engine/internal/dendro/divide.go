package dendro

// Recursive bisection, for the methods that differ only in how they halve a
// connected graph. A community is taken as a graph of its own; if it is not
// connected, it loses its largest component. Of the communities, the one whose
// bisection raises modularity most is divided next.

import (
	"context"
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Bisector returns some, but not all, of the vertices of a connected graph of two or more.
type Bisector func(team *sched.Team, g *Graph, degrees []float64) []uint32

// DivideOptions configures [Divide].
type DivideOptions struct {
	Communities int     // the number at which to stop; 0 divides while modularity rises
	Resolution  float64 // modularity's γ; 0 means 1
	Threads     int
}

const (
	// roundingError is a rise in modularity too small to count.
	roundingError = 1e-14
	// largePart is a number of vertices at which a part is worth the whole team.
	largePart = 1 << 13
)

// Divide divides the components of g, and returns the splits as merges at heights
// 1, 2, ..., last split first. Below them, at height 0, are the Uncut merges that
// assemble the final communities. Errors name method.
func Divide(ctx context.Context, g *csr.Graph, method string, bisector Bisector, options DivideOptions) (d *partition.Dendrogram, err error) {
	quality := partition.Quality{Resolution: options.Resolution}
	if err := quality.Validate(g); err != nil {
		return nil, err
	}
	if options.Communities < 0 {
		return nil, fmt.Errorf("cannot divide a graph into %d communities", options.Communities)
	}
	err = sched.Run(ctx, options.Threads, func(team *sched.Team) error {
		scaled, err := Scale(team, g, method, Lightest)
		if err != nil {
			return err
		}
		div := division{team: team, graph: scaled, bisector: bisector, gamma: quality.Gamma()}
		div.degrees, div.total = scaled.Degrees()
		d = div.run(options.Communities)
		return nil
	})
	return d, err
}

// part is a community and, once it has been examined, its best bisection.
type part struct {
	members []uint32 // in increasing order; only the first is kept once it is divided
	halves  []*part
	gain    float64 // in modularity
}

type division struct {
	team         *sched.Team
	graph        *Graph
	bisector     Bisector
	degrees      []float64
	gamma, total float64
}

// run divides parts, best first, until there are so many or, for 0, while it pays.
func (d *division) run(communities int) *partition.Dendrogram {
	n := d.graph.Vertices()
	var fresh []*part
	for _, members := range Components(d.team, d.graph.Offsets, d.graph.Targets) {
		fresh = append(fresh, &part{members: members})
	}
	if communities == 0 {
		d.examineWhileRising(fresh)
	}
	parts, queue := make([]*part, n), NewQueue(n) // each under its first member
	var splits []Split
	for count := len(fresh); ; count++ {
		done := communities > 0 && count >= communities
		if communities > 0 && !done {
			d.examine(fresh)
		}
		for _, p := range fresh {
			parts[p.members[0]] = p
			if p.halves != nil {
				queue.Set(p.members[0], -p.gain)
			}
		}
		if done || queue.Len() == 0 {
			return assemble(parts, splits)
		}
		fresh = parts[queue.First()].halves
		queue.Remove(queue.First())
		splits = append(splits, Split{fresh[0].members[0], fresh[1].members[0]})
	}
}

// examineWhileRising finds all the splits that pay, a generation at a time: they
// do not depend on each other, so the small parts of one can run side by side.
func (d *division) examineWhileRising(generation []*part) {
	for len(generation) > 0 {
		d.examine(generation)
		var next []*part
		for _, p := range generation {
			if p.gain > roundingError {
				next, p.members = append(next, p.halves...), []uint32{p.members[0]}
			} else {
				p.halves = nil
			}
		}
		generation = next
	}
}

func (d *division) examine(parts []*part) {
	var small []*part
	for _, p := range parts {
		if len(p.members) >= largePart {
			d.bisect(d.team, p)
		} else if len(p.members) > 1 {
			small = append(small, p)
		}
	}
	d.team.Each(len(small), func(_, i int) { d.bisect(d.team.Solo(), small[i]) })
}

// assemble builds each final part as a balanced tree, and the splits above them.
func assemble(parts []*part, splits []Split) *partition.Dendrogram {
	forest := NewForest(len(parts))
	for _, p := range parts {
		for stride := 1; p != nil && stride < len(p.members); stride *= 2 {
			for i := stride; i < len(p.members); i += 2 * stride {
				forest.Join(p.members[i-stride], p.members[i], 0)
			}
		}
	}
	forest.Uncut = len(forest.Merges)
	forest.Undo(splits)
	return forest.Finish()
}
