package move

import (
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/tally"
	"github.com/plouvain/plouvain/internal/random"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/sched"
)

// The leaves of a star fall into ever fewer communities, among which many tie.
func TestTheTeamChoosesForAHubAsOneWorkerDoes(t *testing.T) {
	const leaves = 20_000
	var star csr.Batch
	for v := range uint32(leaves) {
		star.Edges = append(star.Edges, csr.Edge{To: v + 1})
	}
	g, work := testgraph.Build(t, star, csr.Options{}), &level.Workspace{}
	defer work.Free()
	err := sched.Run(t.Context(), 5, func(team *sched.Team) error {
		work.Team = team
		problem := level.NewProblem(team, &work.Memory, g, g, level.Spec{})
		labels, source := make([]uint32, leaves+1), random.New(1)
		for communities := leaves; communities > 0; communities /= 4 {
			for v := range leaves {
				labels[v+1] = uint32(1 + source.Below(communities))
			}
			p := New(work, tally.NewPool(work), problem.Objective, Order{}).Exactly(problem.Graph, labels)
			p.team = team
			if got, want := p.chooseTogether(0), p.choose(p.startTask(0).Table, 0); got != want || got.to == got.from {
				t.Errorf("among %d communities: %+v, want a move and %+v", communities, got, want)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
