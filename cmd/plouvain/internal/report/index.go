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
func (p *page) addIndex(team *sched.Team, root *split, places []string) error {
	labels, ranked := make(map[uint32]string), byDegree(p.Graph)
	for count := min(len(ranked), maxIndexed); ; {
		team.Check()
		var x index
		previous := uint32(0)
		for _, v := range slices.Sorted(slices.Values(ranked[:count])) {
			community := root.parts[v]
			if _, known := labels[community]; !known {
				labels[community] = root.child(int(community)).label
			}
			x.Steps, x.Names = append(x.Steps, v-previous), append(x.Names, p.Graph.Name(int(v)))
			x.Communities, x.Places = append(x.Communities, labels[community]), append(x.Places, places[v])
			previous = v
		}
		text, err := json.Marshal(x)
		if err != nil {
			return err
		}
		if p.Packed.Index = pack(text); len(p.Packed.Index) <= indexBudget {
			if p.Indexed = count; count < len(ranked) {
				p.leaveOut("The search knows the %s of highest degree, out of %s.", counted(count, "vertex"), grouped(len(ranked)))
			}
			return nil
		}
		// Fewer names compress less well, so aim a fifth lower.
		count = int(0.8 * float64(count) * indexBudget / float64(len(p.Packed.Index)))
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
