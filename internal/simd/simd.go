// Package simd has AVX-512 versions of the loop that looks up the labels of a long row. Each has a
// portable twin in the engine that leads to exactly the same result, so none depends on the
// processor. They check no bounds, and may be called only if Available is set. There is no
// AVX2 version, because its gathers are no faster than the portable loop.
//
// Their gathers read aligned words, which on amd64 is all that an atomic load does.
package simd

// Slack is how far beyond its contents a list of labels or weights may be written.
const Slack = 16
