package walktrap

import (
	"runtime"

	"github.com/plouvain/plouvain/engine/internal/dendro"
)

// cache keeps the most recently used vectors within a number of bytes. Only the
// serial parts change it, so what it holds does not depend on the workers.
type cache struct {
	vectors         []vector // by community; values is nil if absent
	byUse           *dendro.Queue
	clock           float64
	free            int64
	garbage, excess int64
}

func newCache(communities int, limit int64) *cache {
	const leastExcess = 32 << 20 // so that a tiny limit does not collect all the time
	return &cache{
		vectors: make([]vector, communities), byUse: dendro.NewQueue(communities),
		free: limit, excess: max(limit/4, leastExcess),
	}
}

func (c *cache) has(community uint32) bool { return c.vectors[community].values != nil }

// put stores the vector of an absent community, and forgets others to make room.
func (c *cache) put(community uint32, x vector) {
	for c.free < x.bytes() && c.byUse.Len() > 0 {
		c.drop(c.byUse.First())
	}
	c.add(community, x)
}

// add is put without making room.
func (c *cache) add(community uint32, x vector) {
	c.vectors[community] = x
	c.free -= x.bytes()
	c.touch(community)
}

func (c *cache) touch(community uint32) {
	c.clock++
	c.byUse.Set(community, c.clock)
}

// drop forgets a vector, if it is there. Left to itself the collector would let
// garbage grow as large as the cache, and so double the limit.
func (c *cache) drop(community uint32) {
	bytes := c.vectors[community].bytes()
	c.vectors[community] = vector{}
	c.byUse.Remove(community)
	c.free += bytes
	if c.garbage += bytes; c.garbage > c.excess {
		c.garbage = 0
		runtime.GC()
	}
}
