package engine

// Vertices are visited in batches, so that the cache misses of a batch overlap:
// each vertex chooses while the labels and volumes of those after it are on their
// way, and last the moves are published together.

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/prefetch"
)

const (
	// A batch is large enough to hide the wait for its first miss, and small enough
	// that what it asks for stays in the cache.
	batchVertices = 1 << 7
	largestBatch  = 1 << 10 // vertices and arcs
	// staleShare keeps the moves that all workers hold back to 1/64 of a level.
	staleShare = 64
)

// worker is what one worker needs for itself.
type worker struct {
	tally
	number int
	queue  [batchVertices]uint32
	ahead  lookahead
	moves  moves
	woken  [2 * batchSize]uint32

	// In a contraction: the members that have been asked for and not yet read, and
	// for each pending arc that starts a member, the member's row in its group.
	fetched int
	rowFrom [batchSize + 1]uint32
}

// moves lists moves that have not been published yet.
type moves struct{ vertices, from, to []uint32 }

func (list *moves) add(v, from, to uint32) {
	list.vertices, list.from, list.to = append(list.vertices, v), append(list.from, from), append(list.to, to)
}

func (list *moves) part(lo, hi int) moves {
	return moves{list.vertices[lo:hi], list.from[lo:hi], list.to[lo:hi]}
}

// visit lets each of the vertices move, in order.
func (m *mover) visit(w *worker, vertices []uint32, done *effect) {
	if m.refining != nil && m.level.scattered {
		vertices = m.refining.keepFree(vertices)
	}
	for len(vertices) > 0 {
		count := m.prepareBatch(w, vertices, done)
		m.decide(w, vertices[:count], &w.moves, done)
		m.publish(w, &w.moves)
		vertices = vertices[count:]
	}
}

// prepareBatch returns how many of the vertices make the next batch, and asks for
// what they will read.
func (m *mover) prepareBatch(w *worker, vertices []uint32, done *effect) int {
	l := m.level
	count, cost := l.batch(vertices, m.batchCost)
	done.work += cost
	if last := vertices[count-1]; int(last-vertices[0]) < 2*count { // the next batch will follow on
		l.fetchAfter(last, min(cost, 2*largestBatch))
	}
	if m.looksAhead {
		wanted := reads{labels: m.community, volumes: m.volumes.out}
		if m.refining != nil {
			wanted.outer = m.refining.outer
		}
		w.ahead.start(l, vertices[:count], wanted)
		prefetch.Through(m.volumes.out, m.community, vertices[:count])
		if m.shared && !m.wakes && !m.frozen { // most of them will move
			prefetch.ToWrite(m.community, vertices[:count])
		}
	}
	return count
}

// decide has each vertex choose, and lists the moves. Outside the colour schedule
// a label changes at once, and so do the volumes unless the mover defers them.
func (m *mover) decide(w *worker, vertices []uint32, list *moves, done *effect) {
	for _, v := range vertices {
		w.ahead.before(m.level.degree(v))
		if m.refining != nil && !m.refining.isFree(v) || m.opening && m.isJoined(v) {
			m.standings[v] = loose
			continue
		}
		c := m.choose(&w.tally, v)
		m.standings[v] = c.standing
		if c.to == c.from {
			continue
		}
		done.gain += c.gain
		done.moved += m.level.degree(v) + 1
		if m.frozen || m.relabel(v, c.from, c.to) {
			list.add(v, c.from, c.to)
		}
	}
}

// relabel moves v, unless another worker's move has just ruled that out.
func (m *mover) relabel(v, from, to uint32) bool {
	if m.restricted && !m.reserve(v, from, to) {
		return false
	}
	if m.shared {
		atomic.StoreUint32(&m.community[v], to)
		if !m.defers {
			m.transfer(v, from, to)
		}
		return true
	}
	m.community[v] = to
	out := m.level.out(int(v))
	m.volumes.out[from] -= out
	m.volumes.out[to] += out
	if m.volumes.in != nil {
		m.volumes.in[from] -= m.level.in(int(v))
		m.volumes.in[to] += m.level.in(int(v))
	}
	return true
}

// reserve claims v's place in a community, where a limit makes that necessary.
func (m *mover) reserve(v, from, to uint32) bool {
	if m.refining != nil {
		return m.refining.join(v, to)
	}
	size := m.level.size(int(v))
	if atomic.AddInt64(&m.volumes.size[to], size) > int64(m.MaxSize) {
		atomic.AddInt64(&m.volumes.size[to], -size)
		return false
	}
	atomic.AddInt64(&m.volumes.size[from], -size)
	return true
}

// publish completes the moves of relabelled vertices, and empties the list.
func (m *mover) publish(w *worker, list *moves) {
	if m.defers {
		prefetch.ToWrite(m.volumes.out, list.from)
		prefetch.ToWrite(m.volumes.out, list.to)
		for i, v := range list.vertices {
			m.transfer(v, list.from[i], list.to[i])
		}
	}
	if m.wakes {
		m.wake(w, list)
	}
	*list = list.part(0, 0)
}

func (m *mover) transfer(v, from, to uint32) {
	out := m.level.out(int(v))
	atomic.AddInt64(&m.volumes.out[from], -out)
	atomic.AddInt64(&m.volumes.out[to], out)
	if m.volumes.in != nil {
		in := m.level.in(int(v))
		atomic.AddInt64(&m.volumes.in[from], -in)
		atomic.AddInt64(&m.volumes.in[to], in)
	}
}

// wake activates the neighbours outside each vertex's new community: those inside
// have only gained a reason to stay.
func (m *mover) wake(w *worker, list *moves) {
	community, count := m.community, uint(0)
	for i, v := range list.vertices {
		to := list.to[i]
		for row := m.level.row(v); len(row) > 0; row = row[min(len(row), batchSize):] {
			for _, u := range row[:min(len(row), batchSize)] {
				w.woken[count%uint(len(w.woken))] = u
				count += uint(oneIf(atomic.LoadUint32(&community[u]) != to))
			}
			if count >= batchSize {
				m.active.addEach(w.woken[:count], w.labels[:])
				count = 0
			}
		}
	}
	m.active.addEach(w.woken[:count], w.labels[:])
}
