package arena

import (
	"context"
	"slices"
	"unsafe"

	"github.com/plouvain/plouvain/sched"
)

// Touched returns array, with a task having written a zero byte to each of its huge pages.
// Workers that meet a new page together would each clear one, and all but one in vain.
func Touched[T any](team *sched.Team, array []T) []T {
	var element T
	if len(array)*int(unsafe.Sizeof(element)) >= hugePage {
		team.Touch(NewPages(array, 0, len(array)))
	}
	return array
}

// NewPages returns a byte of each huge page that a part of an array lies on, but for a page that its earlier part lies on too.
func NewPages[T any](array []T, from, to int) (pages []*byte) {
	size := int(unsafe.Sizeof(array[0]))
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), to*size)
	if from == 0 {
		pages = append(pages, &bytes[0])
	}
	next := max(from*size, 1)
	for at := next + int(-(uintptr(unsafe.Pointer(&bytes[0]))+uintptr(next))%hugePage); at < len(bytes); at += hugePage {
		pages = append(pages, &bytes[at])
	}
	return pages
}

// ShareAmong says that a team's loops use the arena's arrays. The team then places their pages, and
// [Take] has it touch the new ones. So Take must not be called within one of its loops.
func (a *Arena) ShareAmong(team *sched.Team) { a.team = team }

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
	_ = a.team.Until(context.Background(), func(team *sched.Team) { team.Touch(fresh) })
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
