package arena

import (
	"context"
	"unsafe"

	"github.com/plouvain/plouvain/sched"
)

// Touched returns array, with a task having written a zero to each of its huge pages.
// Workers that meet a new page together would each clear one, and all but one in vain.
func Touched[T any](team *sched.Team, array []T) []T {
	var zero T
	if perPage := hugePage / int(unsafe.Sizeof(zero)); len(array) >= perPage && team.Workers() > 1 {
		team.Ranges(len(array), perPage, func(_, lo, _ int) { array[lo] = zero })
	}
	return array
}

// ShareAmong says that a team's loops use the arena's arrays. The team then places their pages, and
// [Take] has it touch the new ones. So Take must not be called within one of its loops.
func (a *Arena) ShareAmong(team *sched.Team) {
	if team.Workers() > 1 {
		a.team = team
	}
}

// touchSince touches the pages of the array that has been taken since a mark, unless earlier arrays lay on them.
func (a *Arena) touchSince(mark Mark) {
	b, start := &a.blocks[a.top.block], 0
	if b.release == nil {
		return
	}
	if mark.block == a.top.block {
		start = mark.used
	}
	if b.touched == nil {
		b.touched = make([]bool, len(b.bytes)/hugePage+1)
	}
	var fresh []*byte
	for page := start / hugePage; page*hugePage < a.top.used; page++ {
		if !b.touched[page] {
			b.touched[page], fresh = true, append(fresh, &b.bytes[max(page*hugePage, start)])
		}
	}
	if len(fresh) == 0 {
		return
	}
	// A cancelled job still takes arrays to save its result. If the loop fails, the pages are merely touched later.
	_ = a.team.Until(context.Background(), func(team *sched.Team) {
		team.Ranges(len(fresh), 1, func(_, i, _ int) { *fresh[i] = 0 })
	})
}
