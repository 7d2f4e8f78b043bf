// Package simd has AVX-512 and AVX2 versions of the engine's innermost loops. Each has a
// portable twin in the engine that leads to exactly the same result, so none
// depends on the processor. They check no bounds, and may be called only if
// Available is set.
//
// Their gathers read aligned words, which on amd64 is all that an atomic load does.
package simd

// Slack is how far beyond its contents a list of labels or weights may be written.
const Slack = 16

// EachPath is for tests. It calls try with each path that the processor has switched on in
// turn, the portable one first. Nothing else may use the package meanwhile.
func EachPath(try func(path string)) {
	hasAVX2, hasAVX512 := Available, wide
	defer func() { Available, wide = hasAVX2, hasAVX512 }()
	Available, wide = false, false
	try("portable")
	if Available = hasAVX2; Available {
		try("AVX2")
	}
	if wide = hasAVX512; wide {
		try("AVX-512")
	}
}
