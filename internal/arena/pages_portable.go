//go:build !linux || race

package arena

// The race detector watches only the Go heap, so it gets the portable blocks too.
func mapBlock(size int) block { return heapBlock(size) }

func adviseHuge([]byte) {}

func dropPages([]byte) {}

func heapPages(size int) []byte { return aligned(make([]byte, size+hugePage), hugePage)[:size] }
