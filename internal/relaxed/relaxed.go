// Package relaxed has an atomic store that orders nothing else, which sync/atomic lacks. On amd64
// that one waits until the processor owns the cache line; this one lets it go on meanwhile.
package relaxed
