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
	// Layers is nil unless these are the communities of a phase, and the objective has layers.
	Layers *LayerVolumes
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
	EachVertex(team, len(c.Labels), func(_, lo, hi int) {
		labels, out, starts, ends := c.Labels[lo:hi], c.Out[lo:hi], g.Offsets[lo:hi], g.Offsets[lo+1:][:hi-lo]
		for i := range labels {
			labels[i], out[i] = uint32(lo+i), ends[i]-starts[i]
		}
		if g.Own.Out != nil {
			copy(out, g.Own.Out[lo:hi])
		}
		if c.In != nil {
			copy(c.In[lo:hi], g.Own.In[lo:hi])
		}
		for v := lo; c.Members != nil && v < hi; v++ {
			c.Members[v] = g.Members(v)
		}
	})
	c.Layers.Refill(team, g, c.Labels)
}

// Move puts v into a community, and changes all volumes but Members. No other worker may use them meanwhile.
func (c *Communities) Move(g *Graph, v, to uint32) {
	from, out := c.Labels[v], g.Out(int(v))
	c.Labels[v] = to
	c.Out[from] -= out
	c.Out[to] += out
	if c.In != nil {
		c.In[from] -= g.In(int(v))
		c.In[to] += g.In(int(v))
	}
	if c.Layers != nil {
		c.Layers.Transfer(g.Parts.Of(v), from, to)
	}
}

// SumVolumes makes the volumes agree with the labels.
func (c Communities) SumVolumes(team *sched.Team, g *Graph) {
	c.Clear(team)
	c.Layers.Refill(team, g, c.Labels)
	bucket.Sum(team, c.Labels, c.Out, g.Out)
	if c.In != nil {
		bucket.Sum(team, c.Labels, c.In, g.In)
	}
	if c.Members != nil {
		bucket.Sum(team, c.Labels, c.Members, g.Members)
	}
}

// Clear empties all labels.
func (v Volumes) Clear(team *sched.Team) {
	for _, totals := range [...][]int64{v.Out, v.In, v.Members} {
		Fill(team, totals, 0)
	}
}

// Set gives a label the volumes of one vertex.
func (v Volumes) Set(label uint32, g *Graph, vertex int) {
	v.Out[label] = g.Out(vertex)
	if v.In != nil {
		v.In[label] = g.In(vertex)
	}
	if v.Members != nil {
		v.Members[label] = g.Members(vertex)
	}
}
