package distributed

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/collective"
	"github.com/plouvain/plouvain/internal/prefetch"
	"github.com/plouvain/plouvain/sched"
)

const (
	// leastRoom is the fewest free slots that are worth a parallel loop.
	leastRoom = 1 << 14
	// batch is how many cache misses are overlapped.
	batch = 1 << 7
)

// directory gives a slot, which is an index into this rank's arrays, to each name that the
// rank has met on a level. Its own names come first, in order. The slots of foreign names
// depend on the ranks and on timing, so no result may depend on them. Where two workers meet a new
// name at once, one of their slots is left over: it has the name, but nothing leads to it.
type directory struct {
	workers     *sched.Team
	first, span uint32        // the names that this rank would own
	own         *level.Subset // those of them, counted from the first, that the level has; nil for all
	owned       int

	arrays arena.Arena
	names  []uint32 // by slot, with room beyond those in use
	used   atomic.Int64
	table  []uint64 // hashed: a foreign name above its slot + 1, or 0
}

func newDirectory(team *sched.Team, part *collective.Part, own *level.Subset) *directory {
	span := part.Hi - part.Lo
	d := &directory{workers: team, first: uint32(part.Lo), span: uint32(span), own: own, owned: span}
	if own != nil {
		d.owned = own.Size
	}
	d.used.Store(int64(d.owned))
	d.grow(min(d.owned, part.Bounds.Vertices()-span)/4*5 + 2*leastRoom)
	if own != nil {
		own.List(team, d.names)
	} else {
		level.Identity(team, d.names[:d.owned])
	}
	team.Ranges(d.owned, level.VertexGrain, func(_, lo, hi int) {
		for slot := lo; slot < hi; slot++ {
			d.names[slot] += d.first
		}
	})
	return d
}

func (d *directory) slots() int { return int(d.used.Load()) }

// grow makes room for so many foreign names in all.
func (d *directory) grow(foreign int) {
	old, names, table := d.arrays, d.names, d.table
	defer old.Free()
	d.arrays = arena.Arena{}
	d.names, d.table = arena.Take[uint32](&d.arrays, d.owned+foreign), arena.Take[uint64](&d.arrays, foreign+foreign/2)
	level.Copy(d.workers, d.names, names[:min(len(names), d.slots())])
	level.Fill(d.workers, d.table, 0)
	d.workers.Ranges(len(table), level.VertexGrain, func(_, lo, hi int) {
		for _, entry := range table[lo:hi] {
			if entry != 0 {
				d.enter(entry)
			}
		}
	})
}

// home returns the place in the table where the search for a name starts.
func (d *directory) home(name uint32) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	at, _ := bits.Mul64(uint64(name)*goldenRatio, uint64(len(d.table)))
	return at
}

// probe returns the place in the table that holds a foreign name or else is empty, and its entry.
func (d *directory) probe(name uint32) (place *uint64, entry uint64) {
	for at := d.home(name); ; at++ {
		if at == uint64(len(d.table)) {
			at = 0
		}
		entry = atomic.LoadUint64(&d.table[at])
		if entry == 0 || uint32(entry>>32) == name {
			return &d.table[at], entry
		}
	}
}

// enter adds an entry, unless another worker has just entered its name. It returns the name's slot.
func (d *directory) enter(entry uint64) uint32 {
	for {
		place, found := d.probe(uint32(entry >> 32))
		if found != 0 {
			return uint32(found) - 1
		}
		if atomic.CompareAndSwapUint64(place, 0, entry) {
			return uint32(entry) - 1
		}
	}
}

// ownSlot returns the slot of a name that this rank would own, or [level.NoLabel].
func (d *directory) ownSlot(name uint32) uint32 {
	if d.own == nil {
		return name - d.first
	}
	place := min(name-d.first, d.span)
	if d.own.Members.Bit(place) == 0 {
		return level.NoLabel
	}
	return d.own.Number(place)
}

// lookUp writes the slots of up to a batch of names, and may work in place. A foreign name that is new
// gets a slot if adds is set, for which there must be room, and else [level.NoLabel].
func (d *directory) lookUp(slots, names []uint32, adds bool) {
	var foreign, indices, homes [batch]uint32
	count := uint(0)
	for i, name := range names {
		foreign[count%batch], indices[count%batch] = name, uint32(i)
		count += uint(level.OneIf(name-d.first >= d.span))
		slots[i] = d.ownSlot(name)
	}
	for i, name := range foreign[:count] {
		homes[i] = uint32(d.home(name))
	}
	prefetch.At(d.table, homes[:count])
	for i, name := range foreign[:count] {
		_, entry := d.probe(name)
		slot := uint32(entry) - 1
		if entry == 0 && adds {
			slot = uint32(d.used.Add(1) - 1)
			d.names[slot] = name
			slot = d.enter(uint64(name)<<32 | uint64(slot+1))
		}
		slots[indices[i]] = slot
	}
}

// makeRoom sees to it that so many more foreign names fit.
func (d *directory) makeRoom(more int) {
	if foreign := d.slots() - d.owned; len(d.names)-d.slots() < more {
		d.grow(foreign + foreign/2 + 2*more)
	}
}

// translate writes the slot of each name, and may work in place. It gives a slot to each foreign
// name that is new. It goes in waves, each of which could fill the room that is left, so
// that the room follows the distinct names and not their number.
func (d *directory) translate(slots, names []uint32) {
	for len(names) > 0 {
		d.makeRoom(min(len(names), max((d.slots()-d.owned)/16, leastRoom)))
		wave := min(len(names), len(d.names)-d.slots())
		d.workers.Ranges(wave, level.VertexGrain, func(_, lo, hi int) {
			for ; lo < hi; lo += batch {
				d.lookUp(slots[lo:], names[lo:min(lo+batch, hi)], true)
			}
		})
		slots, names = slots[wave:], names[wave:]
	}
}
