package walktrap

// The first distances, one for each edge, are measured a block of vertices at a
// time. A block is as many vectors as the cache holds. Every later neighbour of the
// block is then walked once, and compared with all its neighbours there. With
// enough memory there is one block, and no walk is repeated.

// largestWave is a number of walks that keeps any team busy between two looks at the cache.
const largestWave = 1 << 12

// measureEdges queues a link for every edge, with its exact Δσ.
func (w *ward) measureEdges() {
	n := w.chain.Vertices()
	for lo, hi := 0, 0; hi < n; {
		for ; lo < hi; lo++ {
			w.cache.drop(uint32(lo))
		}
		hi = w.fillCache(lo)
		w.team.Each(n-lo, func(worker, i int) {
			// Inside the block an edge falls to its earlier end, which has more neighbours
			// and so as a rule the longer vector: that one is loaded, the other scanned.
			v, first := lo+i, lo
			if v < hi {
				first = v + 1
			}
			w.measureAgainst(w.walker(worker), uint32(v), uint32(first), uint32(hi))
		})
	}
	for id, l := range w.links {
		w.team.Check()
		w.queue.Set(uint32(id), l.cost)
	}
}

// fillCache walks from the vertices from lo on until the cache is full, or over by
// one vector, and returns the first vertex that it left out.
func (w *ward) fillCache(lo int) (hi int) {
	const entryBytes = 5 // at worst: a dense vector, with the allocator's slack
	n, solo := w.chain.Vertices(), w.team.Solo()
	for hi = lo; hi < n && w.cache.free > 0; {
		sureToFit := w.cache.free / (entryBytes * int64(n))
		wave := make([]vector, min(max(sureToFit, 1), largestWave, int64(n-hi)))
		w.team.Each(len(wave), func(worker, i int) {
			wave[i] = w.walker(worker).walk(solo, []uint32{uint32(hi + i)}).clone()
		})
		for _, x := range wave {
			w.cache.add(uint32(hi), x)
			hi++
		}
	}
	return hi
}

// measureAgainst measures the links from v to the vertices in [lo, hi).
func (w *ward) measureAgainst(walker *walker, v, lo, hi uint32) {
	var x vector
	for _, id := range w.communities[v].links {
		u := w.links[id].other(v)
		if u < lo || u >= hi {
			continue
		}
		if x.values == nil {
			x = w.peek(walker, v)
			walker.spread.load(x)
		}
		w.links[id].cost = w.increase(u, v, walker.spread.distance(x, w.cache.vectors[u]))
	}
	walker.spread.unload(x)
}

// peek returns a vertex's vector without changing the cache.
func (w *ward) peek(walker *walker, v uint32) vector {
	if w.cache.has(v) {
		return w.cache.vectors[v]
	}
	return walker.walk(w.team.Solo(), []uint32{v})
}
