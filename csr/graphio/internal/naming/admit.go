package naming

import (
	"slices"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio/internal/numeral"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/sched"
)

// Collect admits all the batches of a file, in parallel: to a bitmap if that will do,
// and otherwise to the index. No small name, now or later, may be above largest.
func (r *Index) Collect(batches []*RawBatch, largest int) Collector {
	edges, interned := 0, false
	for _, batch := range batches {
		edges, interned = edges+len(batch.Edges), interned || batch.Interned
	}
	if interned || !suitsBitmap(largest, edges) {
		r.internSmall(batches)
		r.listWords(batches)
	} else {
		present := newBitmap(r.team, largest)
		r.team.Each(len(batches), func(_, i int) { present.admit(batches[i].Edges) })
		if !r.bipartite {
			return present
		}
		r.integers = present.rank(len(batches), func(i int) []csr.Edge { return batches[i].Edges })
	}
	if r.bipartite {
		r.roles = arena.Make[uint32](r.count())
		r.team.Each(len(batches), func(_, i int) { r.addRoles(batches[i]) })
	}
	return r
}

// internSmall interns the batches whose ends are still small names.
func (r *Index) internSmall(batches []*RawBatch) {
	lists := make([]*WordList, r.team.Workers())
	for slices.ContainsFunc(batches, func(batch *RawBatch) bool { return !batch.Interned }) {
		r.Words.Grow(r.team)
		r.team.Each(len(batches), func(worker, i int) {
			if lists[worker] == nil {
				lists[worker] = new(WordList)
			}
			if batch := batches[i]; !batch.Interned && lists[worker].Start(r.Words, batch.Position) {
				lists[worker].internNumbers(batch)
			}
		})
	}
}

// listWords makes entries of the interned words, in order of first appearance, and
// turns the batches' ends into entries. It frees the interner.
func (r *Index) listWords(batches []*RawBatch) {
	in := r.Words
	defer in.Free()
	in.freeSlots()

	// A batch keeps those of its firsts that no earlier batch has claimed since.
	starts := make([]int, len(batches))
	r.team.Each(len(batches), func(_, i int) {
		batch := batches[i]
		batch.firsts = slices.DeleteFunc(batch.firsts, func(word uint32) bool { return in.mark(word) < unlisted+uint64(batch.Position) })
		starts[i] = len(batch.firsts)
	})
	words := arena.Take[uint32](&in.slotMemory, sched.Scan(r.team, starts))
	r.team.Each(len(batches), func(_, i int) {
		for j, word := range batches[i].firsts {
			words[starts[i]+j] = word
			in.setMark(word, uint64(starts[i]+j))
		}
		batches[i].firsts = nil
	})
	r.team.Each(len(batches), func(_, i int) {
		edges := batches[i].Edges
		for j, edge := range edges {
			edges[j] = csr.Edge{From: uint32(in.mark(edge.From)), To: uint32(in.mark(edge.To))}
		}
	})
	r.setNames(len(words), func(entry int) string { return in.word(words[entry]) })
}

// Admit turns the ends of the file's next batch into entries, for a reader that cannot
// keep its batches. It is serial, and no worker may intern meanwhile.
func (r *Index) Admit(batch *RawBatch) {
	entryOf := r.smallEntry
	if batch.Interned {
		entryOf = r.wordEntry
	}
	for i, edge := range batch.Edges {
		batch.Edges[i] = csr.Edge{From: entryOf(edge.From), To: entryOf(edge.To)}
	}
	r.addRoles(batch)
}

func (r *Index) smallEntry(name uint32) uint32 {
	if int(name) < len(r.ofSmall) && r.ofSmall[name] != 0 {
		return r.ofSmall[name] - 1
	}
	entry, listed := r.ofSparse[name]
	if !listed {
		entry = r.enterInteger(int64(name)) + 1
	}
	if suitsBitmap(int(name), r.count()) {
		r.ofSmall = append(r.ofSmall, make([]uint32, max(0, int(name)+1-len(r.ofSmall)))...)
		r.ofSmall[name] = entry
	} else if !listed {
		r.ofSparse[name] = entry
	}
	return entry - 1
}

func (r *Index) wordEntry(word uint32) (entry uint32) {
	if mark := r.Words.mark(word); mark < unlisted {
		return uint32(mark)
	}
	if name, small := numeral.SmallName(r.Words.word(word)); small {
		entry = r.smallEntry(name)
	} else {
		entry = r.enter(r.Words.word(word))
	}
	r.Words.setMark(word, uint64(entry))
	return entry
}
