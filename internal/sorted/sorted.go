// Package sorted intersects lists of numbers in increasing order, such as a
// vertex's neighbours and a community's members.
package sorted

import (
	"iter"
	"slices"
)

// lopsided is the ratio of lengths from which a binary search beats a merge.
const lopsided = 16

// Common yields the positions in a and in b of each number in both, in increasing
// order. Its time is about that of reading the shorter list, so a hub costs little.
func Common(a, b []uint32) iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		searchA, searchB := len(a) > lopsided*len(b), len(b) > lopsided*len(a)
		for i, j := 0, 0; i < len(a) && j < len(b); {
			switch {
			case a[i] < b[j]:
				i += skip(a[i:], b[j], searchA)
			case a[i] > b[j]:
				j += skip(b[j:], a[i], searchB)
			case !yield(i, j):
				return
			default:
				i, j = i+1, j+1
			}
		}
	}
}

// skip returns how far to go along a list whose first number is below target.
func skip(list []uint32, target uint32, search bool) (steps int) {
	if steps = 1; search {
		steps, _ = slices.BinarySearch(list, target)
	}
	return steps
}

// Shares reports whether a and b have at least count numbers in common.
func Shares(a, b []uint32, count int) bool {
	for range Common(a, b) {
		if count--; count <= 0 {
			break
		}
	}
	return count <= 0
}
