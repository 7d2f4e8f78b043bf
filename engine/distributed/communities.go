package distributed

// The volume of a community is kept by the rank that owns its name. Other ranks send it
// their changes, and it sends the new volume to its subscribers. A vertex that joins a community
// subscribes the ranks that have it as a ghost, so after a settlement every rank knows the exact
// volume of every community that it can see, without having asked.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/bucket"
	"github.com/plouvain/plouvain/internal/prefetch"
)

// communities is a labelling of a shard by slots, with the volumes.
type communities struct {
	*shard
	labels []uint32 // by vertex, ghosts included

	mark        arena.Mark   // of the scratch, above which they and their phases have their arrays
	volumes     []int64      // by slot
	subscribers []audience   // by slot; for a foreign one, those that this rank has subscribed
	settled     []int64      // by foreign slot: its volume without the changes that its owner has yet to get
	changed     level.Bitset // the slots to be settled
	cleared     int          // the slots that these arrays hold so far
}

// alone returns the communities of one vertex each, and writes their labels.
func (sh *shard) alone(labels []uint32) *communities {
	sh.trimScratch()
	c := &communities{shard: sh, mark: sh.scratch.Mark(), labels: labels}
	c.followDirectory()
	level.Identity(c.team, c.labels)
	c.each(c.owned, func(_ int, v uint32) { c.volumes[v], c.subscribers[v] = c.graph.Out(int(v)), c.audiences[v] })
	share(sh, c.volumes)
	c.each(c.slots()-c.owned, func(_ int, i uint32) { c.settled[i] = c.volumes[c.owned+int(i)] })
	return c
}

// labelled returns the communities that have the given labels. This rank subscribes to all of them.
func (sh *shard) labelled(labels []uint32) *communities {
	sh.trimScratch()
	c := &communities{shard: sh, mark: sh.scratch.Mark(), labels: labels}
	c.followDirectory()
	bucket.Sum(c.team, labels[:c.owned], c.volumes, c.graph.Out)
	c.each(len(labels), func(worker int, v uint32) {
		if label := labels[v]; c.changed.Bit(label) == 0 {
			c.changed.Add(label)
			c.subscribe(worker, label, audienceOf(c.world.Rank()))
		}
	})
	c.settleLabels()
	c.settleVolumes()
	return c
}

// end releases all but the labels.
func (c *communities) end() {
	c.scratch.Release(c.mark)
	c.trimScratch()
}

// followDirectory extends the arrays to the slots that are new.
func (c *communities) followDirectory() {
	if room := len(c.names); len(c.volumes) < room {
		c.volumes = moveTo(c, room, c.volumes[:c.cleared])
		c.subscribers = moveTo(c, room, c.subscribers[:c.cleared])
		c.settled = moveTo(c, room-c.owned, c.settled[:max(c.cleared-c.owned, 0)])
		changed := level.NewBitset(c.team, c.scratch, room)
		copy(changed, c.changed)
		c.changed = changed
	}
	level.Fill(c.team, c.volumes[c.cleared:c.slots()], 0)
	level.Fill(c.team, c.subscribers[c.cleared:c.slots()], 0)
	level.Fill(c.team, c.settled[max(c.cleared-c.owned, 0):c.slots()-c.owned], 0)
	c.cleared = c.slots()
}

func moveTo[T int64 | uint64](c *communities, room int, old []T) []T {
	array := arena.Take[T](c.scratch, room)
	c.team.Ranges(len(old), level.VertexGrain, func(_, lo, hi int) { copy(array[lo:hi], old[lo:hi]) })
	return array
}

// move gives some own vertices other labels.
func (c *communities) move(worker int, vertices, to []uint32) {
	prefetch.Through(c.volumes, c.labels, vertices)
	prefetch.ToWrite(c.volumes, to)
	prefetch.At(c.subscribers, to)
	prefetch.At(c.names, to)
	for i, v := range vertices {
		volume := c.graph.Out(int(v))
		c.add(c.labels[v], -volume)
		c.add(to[i], volume)
		c.labels[v] = to[i]
		c.subscribe(worker, to[i], c.audiences[v])
		for rank := range c.post.others(c.audiences[v]) {
			c.post.write(worker, rank, labelNews, c.names[v], uint64(c.names[to[i]]))
		}
	}
}

func (c *communities) add(slot uint32, volume int64) {
	atomic.AddInt64(&c.volumes[slot], volume)
	c.changed.Add(slot)
}

// subscribe has some ranks told the volume of a community, from the next settlement on.
func (c *communities) subscribe(worker int, slot uint32, ranks audience) {
	ranks &^= atomic.LoadUint64(&c.subscribers[slot])
	if ranks == 0 {
		return
	}
	ranks &^= atomic.OrUint64(&c.subscribers[slot], ranks)
	if ranks == 0 || int(slot) < c.owned {
		return
	}
	if owner := c.ownerOf(c.names[slot]); ranks != audienceOf(owner) || c.world.Size() > audienceBits {
		c.post.write(worker, owner, subscriptions, c.names[slot], ranks)
	}
}

// settleLabels is the first half of a settlement: ghosts get their new labels, and owners the
// changes of volume. It returns the totals of its delivery.
func (c *communities) settleLabels() totals {
	c.drain(c.changed, c.owned, c.slots(), func(worker int, slot uint32) {
		if settled := &c.settled[int(slot)-c.owned]; *settled != c.volumes[slot] {
			c.post.write(worker, c.ownerOf(c.names[slot]), volumeChanges, c.names[slot], uint64(c.volumes[slot]-*settled))
			*settled = c.volumes[slot]
		}
	})
	sum, _ := c.post.deliver()
	c.makeRoom(c.post.count(labelNews))
	c.read(labelNews, c.relabelGhosts)
	c.followDirectory()
	c.read(volumeChanges, func(slots []uint32, changes []uint64) {
		prefetch.ToWrite(c.volumes, slots)
		for i, slot := range slots {
			c.add(slot, int64(changes[i]))
		}
	})
	c.read(subscriptions, func(slots []uint32, ranks []audience) {
		prefetch.ToWrite(c.subscribers, slots)
		for i, slot := range slots {
			atomic.OrUint64(&c.subscribers[slot], ranks[i])
			c.changed.Add(slot)
		}
	})
	return sum
}

// relabelGhosts passes over the vertices that are no ghosts here: see [audience].
func (c *communities) relabelGhosts(ghosts []uint32, names []uint64) {
	var labels [batch]uint32
	count := 0
	for i, ghost := range ghosts {
		ghosts[count], labels[count] = ghost, uint32(names[i])
		count += level.OneIf(ghost < uint32(len(c.labels)))
	}
	prefetch.ToWrite(c.labels, ghosts[:count])
	c.lookUp(labels[:], labels[:count], true)
	for i, ghost := range ghosts[:count] {
		c.labels[ghost] = labels[i]
	}
}

// settleVolumes is the second half: subscribers get the volumes that have changed. They
// are not told of an empty community, which is no vertex's label.
func (c *communities) settleVolumes() {
	c.drain(c.changed, 0, c.owned, func(worker int, slot uint32) {
		if c.volumes[slot] == 0 {
			return
		}
		for rank := range c.post.others(c.subscribers[slot]) {
			c.post.write(worker, rank, volumeNews, c.names[slot], uint64(c.volumes[slot]))
		}
	})
	c.post.deliver()
	c.read(volumeNews, func(slots []uint32, volumes []uint64) {
		for i, slot := range slots {
			if slot != level.NoLabel {
				c.volumes[slot], c.settled[int(slot)-c.owned] = int64(volumes[i]), int64(volumes[i])
			}
		}
	})
}

// read is [post.read] with the slots of the names. One that this rank has not met is [level.NoLabel].
func (sh *shard) read(k kind, visit func(slots []uint32, values []uint64)) {
	sh.post.read(k, func(names []uint32, values []uint64) {
		sh.lookUp(names, names, false)
		visit(names, values)
	})
}
