package memlimit

import (
	"context"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// heapShare is the part of the room that the collector may fill. The rest is
	// for what is allocated while it runs, and for the gaps between large arrays.
	heapShare = 0.8
	// leastHeap keeps the collector from running without pause.
	leastHeap = 16 << 20
	// reserveShare is the part of a cgroup's limit that is left to the kernel's
	// tables and to the pages that are touched between two looks.
	reserveShare = 0.03
	// mostReserve caps that part. It holds the page tables of a terabyte.
	mostReserve = 2 << 30
	// touchRate is about the most bytes that one core can fault in, in a second.
	touchRate = 8 << 30
	// The bounds on the time between two looks.
	shortestPause = time.Millisecond
	longestPause  = 100 * time.Millisecond
)

// Watch keeps the collector within the limits until ctx ends, and then returns nil.
// It returns a cgroup's limit as soon as that is all but reached, so that the
// caller can stop before the system kills it without a word.
func Watch(ctx context.Context, limits []Limit) (reached *Limit) {
	var collector collector
	Exceeds(ctx, func() int64 {
		heap, headroom := int64(math.MaxInt64), int64(math.MaxInt64)
		for i, limit := range limits {
			free := limit.Bytes - limit.Used()
			heap = min(heap, int64(heapShare*float64(free+runtimeBytes(limit.Kind))))
			if limit.Kind == Cgroup {
				free += limit.Swap - min(int64(reserveShare*float64(limit.Bytes)), mostReserve)
				if free < 0 {
					reached = &limits[i]
					return free
				}
			}
			headroom = min(headroom, max(free, 0)) // under the other limits an allocation fails by itself
		}
		collector.steer(max(heap, leastHeap))
		return headroom
	})
	return reached
}

// Exceeds returns true as soon as the bytes that are left fall below 0, or false when ctx ends.
// The fewer are left, the more often it looks.
func Exceeds(ctx context.Context, left func() int64) bool {
	for bytes := left(); bytes >= 0; bytes = left() {
		seconds := min(float64(bytes)/touchRate/float64(runtime.GOMAXPROCS(0)), longestPause.Seconds())
		select {
		case <-ctx.Done():
			return false
		case <-time.After(max(time.Duration(seconds*float64(time.Second)), shortestPause)):
		}
	}
	return true
}

// runtimeBytes returns the part of a limit's use that is Go's own. The rest, such
// as the kernels' arenas, is unknown to the collector.
func runtimeBytes(kind Kind) int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	if metrics.Read(samples); kind == Cgroup {
		return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
	}
	return int64(samples[0].Value.Uint64()) // released pages stay mapped
}

// collector sets Go's soft limit, but never above one that GOMEMLIMIT or the program has set.
type collector struct{ ceiling, set int64 }

func (c *collector) steer(heap int64) {
	if present := debug.SetMemoryLimit(-1); present != c.set {
		c.ceiling, c.set = present, present
	}
	// Each change stops the world, so small ones are not made.
	if heap = min(heap, c.ceiling); max(heap-c.set, c.set-heap) > heap/16 {
		c.set = heap
		debug.SetMemoryLimit(heap)
	}
}
