//go:build !amd64 || purego || race

package relaxed

import "sync/atomic"

// Store writes a word atomically, for readers that load it atomically.
func Store(word *uint32, value uint32) { atomic.StoreUint32(word, value) }
