package scales

import (
	"testing"

	"github.com/plouvain/plouvain/engine/scale"
	"github.com/plouvain/plouvain/partition"
)

func TestBandsFollowTheirParents(t *testing.T) {
	stacks := stackBands([]scale.Scale{
		{Communities: partition.Partition{0, 0, 0, 0, 0, 1, 1, 1, 1}},
		{Communities: partition.Partition{1, 1, 1, 2, 0, 0, 0, 0, 3}}, // 0 has one vertex of the first parent, and three of the second
	})
	coarse, fine := stacks[0], stacks[1]
	for place, want := range []struct {
		community, parent int
		inherits          bool
	}{{1, 0, true}, {2, 0, false}, {0, 1, true}, {3, 1, false}} {
		got := fine[place]
		if got.community != want.community || got.parent != want.parent || (got.colour == coarse[got.parent].colour) != want.inherits {
			t.Errorf("place %d has %+v, want %+v", place, got, want)
		}
		if place > 0 && got.colour == fine[place-1].colour {
			t.Errorf("places %d and %d have one colour", place-1, place)
		}
	}
}
