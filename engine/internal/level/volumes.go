package level

import (
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/sched"
)

// Volumes holds the sums that the quality function needs, by vertex or by community.
type Volumes struct {
	Out     []int64 // the degree (Σtot); out-degree if directed, left if bipartite, vertices for CPM
	In      []int64 // the in-degree or right degree; nil for the one-sided functions
	Members []int64 // vertices of the first level; nil without a size limit
}

// Communities is a labelling of a level, with the volumes of each label.
type Communities struct {
	Labels []uint32
	Volumes
}

// TakeVolumes returns the kinds of volume that o needs, for n labels. Their contents
// are unspecified.
func (o Objective) TakeVolumes(memory *arena.Arena, n int) Volumes {
	v := Volumes{Out: arena.Take[int64](memory, n)}
	if o.TwoSided {
		v.In = arena.Take[int64](memory, n)
	}
	if o.MaxSize > 0 {
		v.Members = arena.Take[int64](memory, n)
	}
	return v
}

// StartAlone puts every vertex of g into a community of its own.
func (c Communities) StartAlone(team *sched.Team, g *Graph) {
	team.Ranges(len(c.Labels), VertexGrain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			c.Labels[v], c.Out[v] = uint32(v), g.Out(v)
		}
		if c.In != nil {
			copy(c.In[lo:hi], g.Own.In[lo:hi])
		}
		for v := lo; c.Members != nil && v < hi; v++ {
			c.Members[v] = g.Members(v)
		}
	})
}

// SumVolumes makes the volumes agree with the labels.
func (c Communities) SumVolumes(team *sched.Team, g *Graph) {
	c.Clear(team, 0, len(c.Labels))
	bucket.Sum(team, c.Labels, c.Out, g.Out)
	if c.In != nil {
		bucket.Sum(team, c.Labels, c.In, g.In)
	}
	if c.Members != nil {
		bucket.Sum(team, c.Labels, c.Members, g.Members)
	}
}

// Clear empties the labels from lo up to hi.
func (v Volumes) Clear(team *sched.Team, lo, hi int) {
	for _, totals := range [...][]int64{v.Out, v.In, v.Members} {
		if totals != nil {
			Fill(team, totals[lo:hi], 0)
		}
	}
}

// Expected returns the sum of the products of volumes that the price multiplies.
func (w *Workspace) Expected(o Objective, g *Graph, labels []uint32) float64 {
	defer w.Scratch.Release(w.Scratch.Mark())
	team, c := w.TeamFor(g), Communities{Labels: labels, Volumes: o.TakeVolumes(&w.Scratch, len(labels))}
	c.SumVolumes(team, g)
	out, in := c.Out, c.In
	if !o.TwoSided {
		in = out
	}
	expected := sched.Sum(team, len(labels), VertexGrain, func(_, lo, hi int) (sum float64) {
		for c := lo; c < hi; c++ {
			sum += float64(float64(out[c]) * float64(in[c]))
		}
		return sum
	})
	if o.TwoSided {
		expected *= 2
	}
	return expected
}
