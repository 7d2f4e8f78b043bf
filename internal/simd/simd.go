// Package simd has AVX-512 versions of the engine's innermost loops. Each has a
// portable twin in the engine that leads to exactly the same result, so none
// depends on the processor. They check no bounds, and may be called only if
// Available is set.
//
// Their gathers read aligned words, which on amd64 is all that an atomic load does.
package simd

// Slack is how far beyond its contents a list of labels or weights may be written.
const Slack = 16
