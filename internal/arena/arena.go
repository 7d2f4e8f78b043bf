// Package arena provides the large arrays of the kernels: on huge pages where
// the system has them, untouched until a worker writes them, and given back at
// once instead of at the next garbage collection.
//
// Element types must hold no pointers: the collector does not look inside.
package arena

import (
	"runtime"
	"strings"
	"unsafe"

	"github.com/plouvain/plouvain/sched"
)

const (
	hugePage  = 2 << 20
	cacheLine = 64
	// worthHugePage is the size from which small pages take longer to fault in than
	// one huge page does to clear.
	worthHugePage = 128 << 10
	// firstBlock keeps a tiny job from paying for a huge page.
	firstBlock = 16 << 10
	// largestSpare bounds the address space that a block holds beyond its first array.
	// The larger that is, the less a spare saves.
	largestSpare = 8 << 20
)

// Arena is a stack of arrays, for one goroutine at a time. The zero value is
// ready to use, and Free must follow.
type Arena struct {
	blocks []block
	top    Mark
	settings
}

// settings is what an arena keeps when it is freed.
type settings struct {
	onHeap, smallPages bool
	team               *sched.Team // see [Arena.ShareAmong]
}

type block struct {
	bytes   []byte
	release func() // nil on the heap
	touched []bool // by huge page, in a mapped block of a shared arena
}

// Mark is a height of the stack.
type Mark struct{ block, used int }

// Take returns an array of n elements, aligned to a cache line. Its contents
// are unspecified.
func Take[T any](a *Arena, n int) []T {
	array := TakeRoom[T](a, n)
	if a.team != nil {
		a.touchNew(bytesOf(array))
	}
	return array
}

// TakeRoom is [Take] for an array of which only the start may be used. The rest costs only addresses.
func TakeRoom[T any](a *Arena, n int) []T {
	if n == 0 {
		return []T{}
	}
	var element T
	return as[T](a.take(n*int(unsafe.Sizeof(element))), n)
}

func (a *Arena) take(size int) []byte {
	size = roundUp(size, cacheLine)
	for ; a.top.block < len(a.blocks); a.top = (Mark{block: a.top.block + 1}) {
		if free := a.blocks[a.top.block].bytes[a.top.used:]; len(free) >= size {
			a.top.used += size
			return free[:size]
		}
	}
	spare := min(max(firstBlock<<min(2*len(a.blocks), 16), 4*size), max(largestSpare-size/2, 0))
	switch {
	case a.onHeap:
		a.blocks = append(a.blocks, heapBlock(size))
	case a.smallPages && size+spare < hugePage:
		a.blocks = append(a.blocks, mapBlock(size+spare))
	default:
		a.blocks = append(a.blocks, hugeBlock(size+spare))
	}
	if b := &a.blocks[len(a.blocks)-1]; a.team != nil && b.release != nil {
		b.touched = make([]bool, len(b.bytes)/hugePage+1)
		a.team.Interleave(b.bytes)
	}
	return a.take(size)
}

// Reserve puts the next arrays, up to so many bytes, side by side. Whichever arrays
// later take their place then use the same pages.
func (a *Arena) Reserve(bytes int) {
	defer a.Release(a.Mark())
	a.take(bytes)
}

// KeepOnHeap leaves the arena's later arrays to the garbage collector, for an
// owner that cannot know when to call Free.
func (a *Arena) KeepOnHeap() { a.onHeap = true }

// UseSmallPages has the arena ask for huge pages only once it would fill one. Its small arrays then
// lie on ordinary pages that no other arena shares.
func (a *Arena) UseSmallPages() { a.smallPages = true }

// Mark returns the present height, for Release.
func (a *Arena) Mark() Mark { return a.top }

// Release lets later calls of Take reuse every array taken since mark.
func (a *Arena) Release(mark Mark) { a.top = mark }

// Free returns all memory. No array of the arena may be used afterwards, unless it
// is on the heap.
func (a *Arena) Free() {
	for _, b := range a.blocks {
		if b.release != nil {
			b.release()
		}
	}
	*a = Arena{settings: a.settings}
}

// Lease keeps the arrays of an arena alive. They must not be used once it is unreachable.
type Lease struct{ blocks []block }

// Lease leaves the arena empty, and its arrays to the garbage collector, through the lease.
func (a *Arena) Lease() *Lease {
	lease := &Lease{a.blocks}
	runtime.AddCleanup(lease, func(old Arena) { old.Free() }, *a)
	*a = Arena{settings: a.settings}
	return lease
}

// Make is make([]T, n) on huge pages, for a large array that outlives its maker.
func Make[T any](n int) []T {
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= hugePage {
		return as[T](heapBlock(size).bytes, n)
	}
	return make([]T, n)
}

// MakeExact is [Make] for an array that must hold no more memory than it needs. Only the huge
// pages that lie wholly inside it are used as such, and its contents are unspecified.
func MakeExact[T any](n int) []T {
	var element T
	bytes := uncleared(n*int(unsafe.Sizeof(element)) + cacheLine)
	if len(bytes) >= hugePage {
		whole := aligned(bytes, hugePage)
		adviseHuge(whole[:len(whole)/hugePage*hugePage])
	}
	return as[T](aligned(bytes, cacheLine), n)
}

// uncleared returns memory of the Go heap. make would clear it all, on one thread and on small
// pages, whenever its first page has been used before. A strings.Builder does not.
func uncleared(size int) []byte {
	var owner strings.Builder
	owner.Grow(size)
	owner.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(owner.String()), size)
}

func as[T any](bytes []byte, n int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(bytes))), n)
}

func bytesOf[T any](array []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(element)))
}

func address(b *byte) uintptr { return uintptr(unsafe.Pointer(b)) }

func hugeBlock(size int) block {
	if size < worthHugePage {
		return heapBlock(size)
	}
	b := mapBlock(size)
	adviseHuge(b.bytes)
	return b
}

func heapBlock(size int) block {
	if size < hugePage {
		return block{bytes: aligned(make([]byte, size+cacheLine), cacheLine)}
	}
	return block{bytes: heapPages(roundUp(size, hugePage))}
}

// aligned drops the bytes before the first address that is a multiple of unit.
func aligned(bytes []byte, unit uintptr) []byte {
	return bytes[-address(unsafe.SliceData(bytes))%unit:]
}

func roundUp(size, unit int) int { return (size + unit - 1) / unit * unit }
