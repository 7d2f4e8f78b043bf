package arena

import (
	"bytes"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/plouvain/plouvain/sched"
)

func TestArraysAreAlignedAndApart(t *testing.T) {
	var a Arena
	defer a.Free()
	var arrays [][]uint32
	for i, n := range []int{0, 1, 17, 5000, 3, 1 << 20, 100, 3 << 20} {
		array := Take[uint32](&a, n)
		if len(array) != n || cap(array) != n || n > 0 && uintptr(unsafe.Pointer(&array[0]))%cacheLine != 0 {
			t.Fatalf("asked for %d: length %d, capacity %d, at %p", n, len(array), cap(array), array)
		}
		for j := range array {
			array[j] = uint32(i)
		}
		arrays = append(arrays, array)
	}
	for i, array := range arrays {
		if slices.ContainsFunc(array, func(value uint32) bool { return value != uint32(i) }) {
			t.Errorf("array %d was overwritten", i)
		}
	}
}

func TestReleaseReuses(t *testing.T) {
	var a Arena
	defer a.Free()
	kept := Take[int64](&a, 10)
	mark := a.Mark()
	first := Take[int64](&a, 1<<20)
	a.Release(mark)
	if second := Take[int64](&a, 1<<20); &second[0] != &first[0] || &second[0] == &kept[0] {
		t.Error("the released array was not the one reused")
	}
}

func TestMakeIsZeroed(t *testing.T) {
	if array := Make[uint32](hugePage); len(array) != hugePage || slices.Max(array) != 0 {
		t.Errorf("length %d, highest value %d", len(array), slices.Max(array))
	}
}

func TestReservedArraysShareTheirPages(t *testing.T) {
	var a Arena
	defer a.Free()
	const n = 3 * largestSpare
	a.Reserve(3 * n)
	Take[byte](&a, n)
	second := Take[byte](&a, 2*n)
	a.Release(Mark{})
	if whole := Take[byte](&a, 3*n); &whole[n] != &second[0] {
		t.Error("one array did not take the place of the two")
	}
}

func TestArraysOnTheHeapOutliveTheArena(t *testing.T) {
	var a Arena
	a.KeepOnHeap()
	for _, n := range []int{1, 1000, worthHugePage, hugePage + 1} {
		array := Take[byte](&a, n)
		for i := range array {
			array[i] = 7
		}
		a.Free()
		runtime.GC()
		other := bytes.Repeat([]byte{9}, n)
		if bytes.Count(array, []byte{7}) != n {
			t.Errorf("an array of %d was overwritten", n)
		}
		runtime.KeepAlive(other)
	}
}

// The array lies on the pages 1 to 4. A worker for which that leaves none takes a later page.
func TestTouchingSparesEarlierArrays(t *testing.T) {
	for workers, want := range map[int][]bool{
		3: {false, true, true, true, true, false, false},
		5: {false, true, true, true, true, true, false},
	} {
		err := sched.Run(t.Context(), workers, func(team *sched.Team) error {
			var a Arena
			defer a.Free()
			a.ShareAmong(team)
			a.Reserve(9 * hugePage)
			room := TakeRoom[byte](&a, hugePage+100)
			copy(room, bytes.Repeat([]byte{1}, len(room)))
			array := Take[byte](&a, 3*hugePage)
			if bytes.IndexByte(room, 0) >= 0 {
				t.Error("an earlier array was overwritten")
			}
			if b := a.blocks[0]; b.release != nil && !slices.Equal(b.touched[:len(want)], want) {
				t.Errorf("%d workers touched the pages %v", workers, b.touched)
			}
			if again := NewPages(&a, array); len(again) > 0 {
				t.Errorf("%d pages count as new a second time", len(again))
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
