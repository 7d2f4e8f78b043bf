package move

import (
	"slices"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/policy"
	"github.com/plouvain/plouvain/internal/ablation"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Stage is a level with what its sweeps need, on the way up and down.
type Stage struct {
	Graph     *level.Graph
	Objective level.Objective
	Team      *sched.Team
	Depth     int            // 0 on the first level
	Borders   []level.Border // as of each vertex's last visit, or of the contraction
	Sweeps    int            // so far
	// OnSweep, if not nil, is called before each sweep with its number in its phase.
	OnSweep func(sweep int)

	policy policy.Policy
	order  order
	hubs   []uint32 // those that the team visits together
}

// order is the sequence of a sweep.
type order struct {
	chunks   sched.Chunks
	tasks    []task
	byColour []uint32 // the vertices of each chunk; nil outside the colour schedule
}

// task is some consecutive chunks of the order.
type task struct {
	first, last uint32
	turn        uint8 // under the colour schedule, the slice at which a sweep starts
}

// orderOf cuts a sequence of chunks into tasks.
func orderOf(chunks sched.Chunks, perTask int) order {
	o := order{chunks: chunks, tasks: make([]task, 0, len(chunks)/perTask+1)}
	for first := 0; first < len(chunks); first += perTask {
		o.tasks = append(o.tasks, task{first: uint32(first), last: uint32(min(first+perTask, len(chunks)))})
	}
	return o
}

func (o *order) chunksOf(t task) sched.Chunks { return o.chunks[t.first:t.last] }

// NewStage decides the order in which g's vertices are visited. The stage lasts as long
// as the workspace's memory.
func (m *Mover) NewStage(g *level.Graph, objective level.Objective, rules policy.Policy) *Stage {
	team, size := m.work.TeamFor(g), g.Size()
	st := &Stage{Graph: g, Objective: objective, Team: team, policy: rules, Borders: arena.Take[level.Border](&m.work.Memory, g.Vertices())}
	inSteps := st.policy.Colour && !size.IsSmall()
	if len(g.Hubs) > 0 && (inSteps || policy.SharesHubs(size, g.HubArcs(), team.Workers())) {
		st.hubs = g.Hubs
	}
	if inSteps {
		st.order = orderOf(sched.Split(team, g.Offsets, policy.ColouredChunkCost(size)), 1)
		st.order.turn(&m.work.Seeds, policy.Slices)
		st.order.byColour = m.colour(team, g, st.order.chunks)
		return st
	}
	cost, order := st.policy.ChunkCost(size, team.Workers()), st.policy.Ablation.Order
	if order == ablation.Random || order == ablation.Degree {
		st.order = orderOf(m.vertexByVertex(g, order), policy.ChunksPerTask(size, g.Vertices(), size.Cost()/(g.Vertices()+1)+1))
		return st
	}
	chunks := sched.Split(team, g.Offsets, cost)
	st.order = orderOf(chunks, policy.ChunksPerTask(size, len(chunks), cost))
	if !st.policy.Sequential && order != ablation.Natural {
		// With more parts than cores, the parts would be swept one after another.
		st.order.chunks.Shuffle(m.work.Seeds.Uint64(), team.Cores())
	}
	return st
}

// vertexByVertex returns a chunk for each vertex, in an order that only studies use.
func (m *Mover) vertexByVertex(g *level.Graph, order ablation.Order) sched.Chunks {
	chunks := make(sched.Chunks, g.Vertices())
	for v := range chunks {
		chunks[v] = sched.Chunk{Lo: v, Hi: v + 1}
	}
	chunks.Shuffle(m.work.Seeds.Uint64(), 1)
	if order == ablation.Degree {
		slices.SortFunc(chunks, func(a, b sched.Chunk) int { return g.Degree(uint32(b.Lo)) - g.Degree(uint32(a.Lo)) })
	}
	return chunks
}

func (st *Stage) startSweep(number int) {
	if st.Sweeps++; st.OnSweep != nil {
		st.OnSweep(number)
	}
}
