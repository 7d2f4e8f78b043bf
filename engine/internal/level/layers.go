package level

// A null model that is a sum over layers. A vertex has a volume in only some of them, and so has
// a community. Both are stored so that the memory follows the volumes there are.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Part is a volume in one layer.
type Part struct {
	Layer  uint32
	Volume int64
}

// Parts is the volumes of each vertex of a level.
type Parts struct {
	Starts []int64
	List   []Part
	Layers int
}

// Of returns a vertex's volumes.
func (p *Parts) Of(v uint32) []Part { return p.List[p.Starts[v]:p.Starts[v+1]] }

// Sum returns the volumes of so many groups of the vertices, in memory. It returns nil for nil parts.
func (p *Parts) Sum(team *sched.Team, memory *arena.Arena, groups int, membersOf func(group int) []uint32) *Parts {
	if p == nil {
		return nil
	}
	summed, places := &Parts{Starts: arena.Take[int64](memory, groups+1), Layers: p.Layers}, make([][]uint32, team.Workers())
	each := func(use func(group int, sums []Part)) {
		team.Ranges(groups, Share(VertexGrain, groups, len(p.Starts))+1, func(worker, lo, hi int) {
			if places[worker] == nil {
				places[worker] = make([]uint32, p.Layers)
			}
			var sums []Part
			for group := lo; group < hi; group++ {
				sums = p.sum(membersOf(group), sums[:0], places[worker])
				use(group, sums)
			}
		})
	}
	each(func(group int, sums []Part) { summed.Starts[group] = int64(len(sums)) })
	summed.Starts[groups] = sched.Scan(team, summed.Starts[:groups])
	summed.List = arena.Take[Part](memory, int(summed.Starts[groups]))
	each(func(group int, sums []Part) { copy(summed.Of(uint32(group)), sums) })
	return summed
}

// sum appends the volumes of some vertices. places says where a layer's sum is, if it points to one of that layer.
func (p *Parts) sum(members []uint32, sums []Part, places []uint32) []Part {
	for _, v := range members {
		for _, part := range p.Of(v) {
			if place := places[part.Layer]; int(place) < len(sums) && sums[place].Layer == part.Layer {
				sums[place].Volume += part.Volume
			} else {
				places[part.Layer], sums = uint32(len(sums)), append(sums, part)
			}
		}
	}
	return sums
}

// slotsPerPart leaves room for the volumes of a labelling, for half as many that it has given up, and for those that a sweep can add.
const slotsPerPart = 4

// LayerVolumes holds the volume of each label in each layer. Workers may read and add at the same time.
type LayerVolumes struct {
	prices []float64
	// sums has a volume for each label in each layer, if those are few. Otherwise slots is a hashed table.
	sums  []int64
	slots []slot
	count atomic.Int64 // of the keys
}

// slot is free if its key is 0.
type slot struct {
	key uint64
	sum int64
}

// TakeLayerVolumes returns room for the volumes of so many labels on a level, or nil if the objective has no layers.
func (o Objective) TakeLayerVolumes(memory *arena.Arena, g *Graph, labels int) *LayerVolumes {
	if o.Prices == nil {
		return nil
	}
	l, slots := &LayerVolumes{prices: o.Prices}, slotsPerPart*len(g.Parts.List)+1
	if dense := int64(labels) * int64(len(o.Prices)); dense <= 2*int64(slots) {
		l.sums = arena.Take[int64](memory, int(dense))
	} else {
		l.slots = arena.Take[slot](memory, slots)
	}
	return l
}

// Refill makes the volumes agree with a labelling. With nil labels it empties them.
func (l *LayerVolumes) Refill(team *sched.Team, g *Graph, labels []uint32) {
	if l == nil {
		return
	}
	Fill(team, l.sums, 0)
	EachVertex(team, len(l.slots), func(_, lo, hi int) { clear(l.slots[lo:hi]) })
	l.count.Store(0)
	EachVertex(team, len(labels), func(_, lo, hi int) {
		keys := 0
		for v := lo; v < hi; v++ {
			keys += l.add(labels[v], g.Parts.Of(uint32(v)), 1)
		}
		l.count.Add(int64(keys))
	})
}

// MakeRoom must come before each sweep. It drops the keys that the labels no longer need, if there are many.
func (l *LayerVolumes) MakeRoom(team *sched.Team, g *Graph, labels []uint32) {
	if l != nil && 2*l.count.Load() > 3*int64(len(g.Parts.List)) {
		l.Refill(team, g, labels)
	}
}

// Add adds some volumes to a label, or with a sign of -1 takes them out.
func (l *LayerVolumes) Add(label uint32, parts []Part, sign int64) {
	if keys := l.add(label, parts, sign); keys > 0 {
		l.count.Add(int64(keys))
	}
}

// Transfer moves some volumes from one label to another.
func (l *LayerVolumes) Transfer(parts []Part, from, to uint32) {
	l.Add(from, parts, -1)
	l.Add(to, parts, 1)
}

func (l *LayerVolumes) add(label uint32, parts []Part, sign int64) (newKeys int) {
	for _, part := range parts {
		key := l.keyOf(label, part.Layer)
		if l.slots == nil {
			atomic.AddInt64(&l.sums[key-1], sign*part.Volume)
			continue
		}
		s, found := l.find(key)
		for !found {
			newKeys += OneIf(atomic.CompareAndSwapUint64(&s.key, 0, key))
			s, found = l.find(key)
		}
		atomic.AddInt64(&s.sum, sign*part.Volume)
	}
	return newKeys
}

// keyOf is one more than a volume's place in the sums.
func (l *LayerVolumes) keyOf(label, layer uint32) uint64 {
	return uint64(label)*uint64(len(l.prices)) + uint64(layer) + 1
}

// find returns the slot that has a key, or else the free one where it belongs.
func (l *LayerVolumes) find(key uint64) (s *slot, found bool) {
	place, _ := bits.Mul64(key*0x9e3779b97f4a7c15, uint64(len(l.slots)))
	for ; ; place++ {
		if place == uint64(len(l.slots)) {
			place = 0
		}
		s = &l.slots[place]
		if held := atomic.LoadUint64(&s.key); held == key || held == 0 {
			return s, held == key
		}
	}
}

func (l *LayerVolumes) volume(key uint64) int64 {
	if l.slots == nil {
		return atomic.LoadInt64(&l.sums[key-1])
	}
	s, found := l.find(key)
	return atomic.LoadInt64(&s.sum) & -int64(OneIf(found))
}

// each calls visit for the volumes that are not 0. No worker may add meanwhile.
func (l *LayerVolumes) each(visit func(key uint64, sum int64)) {
	for place, sum := range l.sums {
		if sum != 0 {
			visit(uint64(place)+1, sum)
		}
	}
	for _, s := range l.slots {
		if s.sum != 0 {
			visit(s.key, s.sum)
		}
	}
}

// Penalty returns what a label costs a vertex that has some volumes, which are among the label's if it is a member. The
// factor multiplies only the positive prices: it is meant to keep communities small, and a negative price draws them together.
func (l *LayerVolumes) Penalty(label uint32, parts []Part, factor float64, isMember bool) (penalty float64) {
	own, first := -int64(OneIf(isMember)), l.keyOf(label, 0)
	for _, part := range parts {
		var volume int64
		if key := first + uint64(part.Layer); l.slots == nil { // which spares the usual case a call
			volume = atomic.LoadInt64(&l.sums[key-1])
		} else {
			volume = l.volume(key)
		}
		price := l.prices[part.Layer]
		if price > 0 {
			price *= factor
		}
		penalty += float64(price * float64(part.Volume) * float64(volume-part.Volume&own))
	}
	return penalty
}

// Attraction is the labels that a vertex with negative edges may gain by joining, although it has no edge to them.
type Attraction struct {
	Labels []uint32
	pulls  []float64 // by layer: the most that any label gives for a unit of volume
}

// MostReward returns the most that any label gave a vertex with some volumes, when the attraction was found.
func (a *Attraction) MostReward(parts []Part) (reward float64) {
	for _, part := range parts {
		reward += float64(a.pulls[part.Layer] * float64(part.Volume))
	}
	return reward
}

// Attraction returns up to so many labels: those with the most volume in a negative layer, beside what they have in the
// positive layer before it. No worker may add meanwhile.
func (l *LayerVolumes) Attraction(most int) *Attraction {
	type candidate struct {
		label uint32
		merit float64
	}
	var best []candidate
	least := math.Inf(-1)
	trim := func() {
		slices.SortFunc(best, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.merit, a.merit), cmp.Compare(a.label, b.label)) })
		if len(best) >= most {
			best, least = best[:most], best[most-1].merit
		}
	}
	a := &Attraction{pulls: make([]float64, len(l.prices))}
	l.each(func(key uint64, sum int64) {
		label, layer := uint32((key-1)/uint64(len(l.prices))), (key-1)%uint64(len(l.prices))
		pull := float64(-l.prices[layer] * float64(sum))
		if pull <= 0 {
			return
		}
		a.pulls[layer] = max(a.pulls[layer], pull)
		if merit := 2*pull - float64(l.prices[layer-1]*float64(l.volume(key-1))); merit >= least {
			best = append(best, candidate{label, merit})
		}
		if len(best)/2 >= most {
			trim()
		}
	})
	trim()
	for _, c := range best {
		a.Labels = append(a.Labels, c.label)
	}
	return a
}
