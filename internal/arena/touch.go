package arena

import (
	"context"
	"slices"

	"github.com/plouvain/plouvain/sched"
)

// Touched returns array, with a task having written a zero byte to each of its huge pages.
// Workers that meet a new page together would each clear one, and all but one in vain.
func Touched[T any](team *sched.Team, array []T) []T {
	if bytes := bytesOf(array); len(bytes) >= hugePage {
		team.Touch(pagesOf(bytes))
	}
	return array
}

// pagesOf returns the first of the bytes that lie on each huge page.
func pagesOf(bytes []byte) (pages []*byte) {
	for at := 0; at < len(bytes); at += hugePage - int(address(&bytes[at])%hugePage) {
		pages = append(pages, &bytes[at])
	}
	return pages
}

// ShareAmong says that a team's loops use the arena's arrays. The team then places their pages, and
// [Take] has it touch the new ones. So Take must not be called within one of its loops.
func (a *Arena) ShareAmong(team *sched.Team) { a.team = team }

// NewPages returns a byte of each mapped page under a part of one of the arena's arrays, unless it has
// done so for that page before. The caller is to touch them before it fills the part.
func NewPages[T any](a *Arena, part []T) []*byte {
	return slices.DeleteFunc(pagesOf(bytesOf(part)), func(page *byte) bool {
		for _, b := range a.blocks {
			if at := address(page) - address(&b.bytes[0]); b.touched != nil && at < uintptr(len(b.bytes)) {
				was := b.touched[at/hugePage]
				b.touched[at/hugePage] = true
				return was
			}
		}
		return true
	})
}

// touchNew touches the new pages of the array on top of the stack. Workers beyond the first two
// would have nothing to do meanwhile, so they touch the pages that the next arrays will take.
func (a *Arena) touchNew(array []byte) {
	pages := NewPages(a, array)
	if len(pages) == 0 {
		return
	}
	free, idle := a.blocks[a.top.block].bytes[a.top.used:], max(a.team.Workers()-max(len(pages), 2), 0)
	pages = append(pages, NewPages(a, free[:min(len(free), largestSpare, idle*hugePage)])...)
	// A cancelled job still takes arrays to save its result. If the loop fails, the pages are merely touched later.
	_ = a.team.Until(context.Background(), func(team *sched.Team) { team.Touch(pages) })
}

// Empty has a team hand the pages of some arenas back to the system, which one thread would otherwise do when
// they are freed. Their arrays may not be used afterwards, unless they are on the heap.
func Empty(team *sched.Team, arenas ...*Arena) {
	const piece = 4 * hugePage
	var pieces [][]byte
	for _, a := range arenas {
		for _, b := range a.blocks {
			if b.release != nil {
				pieces = slices.AppendSeq(pieces, slices.Chunk(b.bytes[:len(b.bytes)/hugePage*hugePage], piece))
			}
		}
	}
	team.Ranges(len(pieces), 1, func(_, i, _ int) { dropPages(pieces[i]) })
}
