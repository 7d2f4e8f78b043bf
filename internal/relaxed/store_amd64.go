//go:build !purego && !race

package relaxed

// Store writes a word atomically, for readers that load it atomically.
//
//go:noescape
func Store(word *uint32, value uint32)
