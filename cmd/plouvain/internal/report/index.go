package report

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/sched"
)

const (
	// indexBudget is the packed size of the search index.
	indexBudget = 1_600_000
	// maxIndexed is about the most that could fit, and that a browser searches as one types.
	maxIndexed = 500_000
)

// index is what the search looks through. Columns in vertex order compress best.
type index struct {
	Steps       []uint32 `json:"steps"` // from one vertex's number to the next
	Names       []string `json:"names"`
	Communities []string `json:"communities"`
	Places      []string `json:"places"`
}

// addIndex packs all the vertices, or as many of highest degree as fit.
func (p *page) addIndex(team *sched.Team, root *split, places []string) (err error) {
	labels := make(map[uint32]string)
	p.Packed.Index, p.Indexed, err = packIndex(team, byDegree(p.Graph), indexBudget, func(vertices []uint32) ([]byte, error) {
		var x index
		previous := uint32(0)
		for _, v := range vertices {
			community := root.parts[v]
			if _, known := labels[community]; !known {
				labels[community] = root.child(int(community)).label
			}
			x.Steps, x.Names = append(x.Steps, v-previous), append(x.Names, p.Graph.Name(int(v)))
			x.Communities, x.Places = append(x.Communities, labels[community]), append(x.Places, places[v])
			previous = v
		}
		return json.Marshal(x)
	})
	if p.Indexed < p.Graph.Vertices() {
		p.leaveOut("The search knows the %s of highest degree, out of %s.", counted(p.Indexed, "vertex"), grouped(p.Graph.Vertices()))
	}
	return err
}

// packIndex packs as many of the first ranked vertices as fit in budget. encode
// gets them in increasing order.
func packIndex(team *sched.Team, ranked []uint32, budget int, encode func(vertices []uint32) ([]byte, error)) (packed string, count int, err error) {
	for count = min(len(ranked), maxIndexed); ; {
		team.Check()
		text, err := encode(slices.Sorted(slices.Values(ranked[:count])))
		if packed = pack(text); err != nil || len(packed) <= budget {
			return packed, count, err
		}
		// Fewer names compress less well, so aim a fifth lower.
		count = int(0.8 * float64(count) * float64(budget) / float64(len(packed)))
	}
}

// byDegree returns the vertices, those with most neighbours first.
func byDegree(g *csr.Graph) []uint32 {
	keys := make([]uint64, g.Vertices())
	for v := range keys {
		neighbours, _ := g.Row(v)
		keys[v] = (math.MaxUint32-uint64(len(neighbours)))<<32 | uint64(v)
	}
	slices.Sort(keys)
	vertices := make([]uint32, len(keys))
	for i, key := range keys {
		vertices[i] = uint32(key)
	}
	return vertices
}
