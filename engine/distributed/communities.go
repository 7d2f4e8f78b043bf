package distributed

// The volume of a community is kept by the rank that owns its name. Other ranks send it
// their changes, and it sends the new volume to its subscribers. A vertex that joins a community
// subscribes the ranks that have it as a ghost, so after a settlement every rank knows the exact
// volume of every community that it can see, without having asked.

import (
	"math/bits"
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
)

// communities is a labelling of a shard by slots, with the volumes.
type communities struct {
	*shard
	labels []uint32 // by vertex, ghosts included

	memory      arena.Arena
	volumes     []int64      // by slot
	subscribers []audience   // by slot; for a foreign one, those that this rank has subscribed
	changes     []int64      // by foreign slot: what its owner has yet to add
	changed     level.Bitset // the slots to be settled
	cleared     int          // the slots that these arrays hold so far
}

// alone returns the communities of one vertex each.
func (sh *shard) alone() *communities {
	c := &communities{shard: sh, labels: sh.takeByVertex()}
	c.followDirectory()
	level.Identity(c.team, c.labels)
	c.each(c.owned, func(worker int, v uint32) {
		c.volumes[v], c.subscribers[v] = c.graph.Out(int(v)), c.audiences[v]
		c.announce(worker, v)
	})
	c.receiveVolumes()
	return c
}

// labelled returns the communities in which the own vertices have the given names. It
// takes over that array, which must have room for the ghosts.
func (sh *shard) labelled(names []uint32) *communities {
	c := &communities{shard: sh, labels: names}
	c.translate(c.labels, names[:c.owned])
	c.followDirectory()
	self := audienceOf(c.world.Rank())
	c.each(c.owned, func(worker int, v uint32) { c.join(worker, v, c.audiences[v]|self) })
	c.settleLabels()
	c.settleVolumes()
	return c
}

// named returns the own vertices' labels as names, and ends the communities.
func (c *communities) named() []uint32 {
	c.memory.Free()
	level.Project(c.team, c.labels[:c.owned], c.labels[:c.owned], c.names)
	return c.labels
}

// followDirectory extends the arrays to the slots that are new.
func (c *communities) followDirectory() {
	if room := len(c.names); len(c.volumes) < room {
		old := c.memory
		defer old.Free()
		c.memory = arena.Arena{}
		c.volumes = moveTo(c, room, c.volumes[:c.cleared])
		c.subscribers = moveTo(c, room, c.subscribers[:c.cleared])
		c.changes = moveTo(c, room-c.owned, c.changes[:max(c.cleared-c.owned, 0)])
		changed := level.NewBitset(c.team, &c.memory, room)
		copy(changed, c.changed)
		c.changed = changed
	}
	level.Fill(c.team, c.volumes[c.cleared:c.slots()], 0)
	level.Fill(c.team, c.subscribers[c.cleared:c.slots()], 0)
	level.Fill(c.team, c.changes[max(c.cleared-c.owned, 0):c.slots()-c.owned], 0)
	c.cleared = c.slots()
}

func moveTo[T int64 | uint64](c *communities, room int, old []T) []T {
	array := arena.Take[T](&c.memory, room)
	c.team.Ranges(len(old), level.VertexGrain, func(_, lo, hi int) { copy(array[lo:hi], old[lo:hi]) })
	return array
}

// move gives an own vertex another label.
func (c *communities) move(worker int, v, to uint32) {
	c.add(c.labels[v], -c.graph.Out(int(v)))
	c.labels[v] = to
	c.join(worker, v, c.audiences[v])
}

// join counts an own vertex into the community of its label, to which it subscribes some ranks.
func (c *communities) join(worker int, v uint32, ranks audience) {
	label := c.labels[v]
	c.add(label, c.graph.Out(int(v)))
	if ranks == 0 {
		return
	}
	c.tell(worker, v, c.names[label])
	if ranks &^= atomic.LoadUint64(&c.subscribers[label]); ranks == 0 {
		return
	}
	if atomic.OrUint64(&c.subscribers[label], ranks); int(label) >= c.owned {
		owner := c.ownerOf(c.names[label])
		if ranks != audienceOf(owner) || c.world.Size() > 64 {
			c.post.writeWide(worker, owner, subscriptions, c.names[label], ranks)
		}
	}
}

func (c *communities) add(slot uint32, volume int64) {
	if int(slot) < c.owned {
		atomic.AddInt64(&c.volumes[slot], volume)
	} else {
		atomic.AddInt64(&c.changes[int(slot)-c.owned], volume)
	}
	c.changed.Add(slot)
}

// settleLabels is the first half of a settlement: ghosts get their new labels, and owners the
// changes of volume. It returns the totals of its delivery.
func (c *communities) settleLabels() totals {
	c.drain(c.changed, c.owned, c.slots(), func(worker int, slot uint32) {
		if change := &c.changes[int(slot)-c.owned]; *change != 0 {
			c.post.writeWide(worker, c.ownerOf(c.names[slot]), volumeChanges, c.names[slot], uint64(*change))
			*change = 0
		}
	})
	sum, _ := c.post.deliver()
	ghosts, labels := c.told()
	c.translate(labels, labels)
	c.followDirectory()
	c.store(c.labels, ghosts, labels)
	c.post.readWide(volumeChanges, func(name uint32, change uint64) { c.add(c.find(name), int64(change)) })
	c.post.readWide(subscriptions, func(name uint32, ranks audience) {
		slot := c.find(name)
		atomic.OrUint64(&c.subscribers[slot], ranks)
		c.changed.Add(slot)
	})
	return sum
}

// settleVolumes is the second half: subscribers get the volumes that have changed.
func (c *communities) settleVolumes() {
	c.drain(c.changed, 0, c.owned, c.announce)
	c.receiveVolumes()
}

// announce writes an own community's volume to its subscribers. An empty one is no vertex's label.
func (c *communities) announce(worker int, slot uint32) {
	if c.volumes[slot] == 0 {
		return
	}
	for rank := range c.post.others(c.subscribers[slot]) {
		c.post.writeWide(worker, rank, volumeNews, c.names[slot], uint64(c.volumes[slot]))
	}
}

func (c *communities) receiveVolumes() {
	c.post.deliver()
	c.post.readWide(volumeNews, func(name uint32, volume uint64) {
		if slot := c.find(name); slot != level.NoLabel {
			c.volumes[slot] = int64(volume)
		}
	})
}

// drain takes the members from lo up to hi out of a set, and visits them on all workers.
func (s *search) drain(set level.Bitset, lo, hi int, visit func(worker int, member uint32)) {
	s.team.Ranges((hi+63)/64-lo/64, level.VertexGrain/16, func(worker, first, last int) {
		for word := lo/64 + first; word < lo/64+last; word++ {
			for members := set.TakeWord(word, level.Within(word, lo, hi)); members != 0; members &= members - 1 {
				visit(worker, uint32(64*word+bits.TrailingZeros64(members)))
			}
		}
	})
}
