package contract

// A heavy cluster would keep a large machine waiting, so it has several tasks. Each first sums a part
// of the members, with a piece of every hub among them, and then merges a share of the row.

import (
	"github.com/plouvain/plouvain/engine/internal/level"
	"github.com/plouvain/plouvain/engine/internal/tally"
)

// partsOf returns the number of a cluster's tasks. One that holds a hub always has several.
func (c *contraction) partsOf(cluster int) int {
	arcs, heavy := c.arcsOf(cluster, cluster+1), c.fine.Size().LeastHeavy()
	if arcs < heavy {
		return 1
	}
	return min(2*arcs/heavy, tally.MostShares)
}

// sumPart runs the first round of a heavy cluster's task.
func (b *builder[W]) sumPart(w *worker, index int) {
	task, fine := b.tasks[index], b.fine
	members := b.members.Of(task.first)
	members = members[level.Share(len(members), task.part, task.parts):level.Share(len(members), task.part+1, task.parts)]
	arcs := 0
	for _, v := range members {
		arcs += fine.Degree(v) * level.OneIf(!fine.IsHub(fine.Degree(v)))
	}
	var hubs []uint32
	for _, hub := range fine.Hubs {
		if int(b.cluster[hub]) == task.first {
			hubs, arcs = append(hubs, hub), arcs+fine.Degree(hub)/task.parts+1
		}
	}
	w.Begin(arcs)
	w.fetched = 0
	b.addMembers(w, members, len(members))
	for _, hub := range hubs {
		lo, hi := fine.Piece(hub, task.part, task.parts)
		w.Gather(fine, lo, hi, b.cluster, uint32(task.first))
	}
	buffered := b.spare[w.number]
	b.extend(&buffered, w)
	b.hands[index].Labels, b.hands[index].Weights = buffered.targets, buffered.weights
	b.hands[index].Deal(w.Table)
	b.keep(w, index, buffered)
}

// mergeShare runs the second round. The buffers of all the cluster's tasks then make its row.
func (b *builder[W]) mergeShare(w *worker, index int) {
	task := b.tasks[index]
	tally.Collect(w.Table, b.hands[index-task.part:][:task.parts], task.part)
	buffered := b.spare[w.number]
	b.appendRow(&buffered, w)
	b.keep(w, index, buffered)
}
