// Package unionfind is a lock-free union-find forest on the numbers 0..n-1.
//
// A parent is always below its child. So the root of a set is its lowest member,
// whatever the order of the links, and results do not depend on the threads.
package unionfind

import (
	"sync/atomic"

	"github.com/plouvain/plouvain/internal/unchecked"
)

// Forest holds each member's parent. Its methods are safe for concurrent use.
type Forest []uint32

// New returns a forest of n sets of one member each.
func New(n int) Forest {
	f := make(Forest, n)
	for v := range f {
		f[v] = uint32(v)
	}
	return f
}

func (f Forest) parent(v uint32) uint32 { return atomic.LoadUint32(unchecked.At(f, v)) }

// Ancestor returns the member two steps above v, which is often the root. It has no branch.
func (f Forest) Ancestor(v uint32) uint32 { return f.parent(atomic.LoadUint32(&f[v])) }

// Root returns the lowest member of v's set.
//
// It halves the path, but only from three steps above v: a write takes a cache
// line from every other worker, which costs more than a short path does. Any
// ancestor is a valid parent, so it does not matter whose store comes last.
func (f Forest) Root(v uint32) uint32 {
	for v = f.parent(f.Ancestor(v)); ; {
		parent := f.parent(v)
		grandparent := f.parent(parent)
		if parent == grandparent {
			return parent
		}
		atomic.StoreUint32(&f[v], grandparent)
		v = grandparent
	}
}

// Link joins the sets of u and v, and reports whether they were apart.
func (f Forest) Link(u, v uint32) bool {
	for {
		if u, v = f.Root(u), f.Root(v); u == v {
			return false
		}
		if atomic.CompareAndSwapUint32(&f[max(u, v)], max(u, v), min(u, v)) {
			return true
		}
	}
}
