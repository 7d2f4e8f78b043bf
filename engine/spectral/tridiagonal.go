package spectral

import "math"

// tridiagonal is the Laplacian in the Lanczos basis: symmetric, with eigenvalues
// in [0, 2]. beside[i] couples rows i and i+1. Only its lowest eigenpair is wanted,
// which takes linear time, where a general solver takes cubic.
type tridiagonal struct{ diagonal, beside []float64 }

// lowest returns the lowest eigenvalue, by bisection, and its unit eigenvector, by
// inverse iteration from just below it.
func (t tridiagonal) lowest() (value float64, vector []float64) {
	const (
		margin     = 1e-15 // a few rounding errors
		iterations = 3     // each shrinks another eigenvector by margin over its gap
	)
	pivots := make([]float64, len(t.diagonal))
	below, above := -1.0, 3.0
	for above-below > margin {
		if middle := float64((below + above) / 2); t.factor(middle, pivots) {
			below = middle
		} else {
			above = middle
		}
	}
	t.factor(below-margin, pivots)
	vector = make([]float64, len(pivots))
	vector[0] = 1 // the random start, which no eigenvector is orthogonal to
	for range iterations {
		t.solve(pivots, vector)
	}
	return below, vector
}

// factor writes the pivots of t − shift·I, and reports whether all are positive,
// which is when shift is below every eigenvalue.
func (t tridiagonal) factor(shift float64, pivots []float64) bool {
	var carried float64
	for i, entry := range t.diagonal {
		if pivots[i] = entry - shift - carried; pivots[i] <= 0 {
			return false
		}
		carried = t.beside[i] * t.beside[i] / pivots[i]
	}
	return true
}

// solve replaces x by the factored matrix's inverse times x, at unit length.
func (t tridiagonal) solve(pivots, x []float64) {
	for i := 1; i < len(x); i++ {
		x[i] -= t.beside[i-1] * x[i-1] / pivots[i-1]
	}
	var after, square float64
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] - float64(t.beside[i]*after)) / pivots[i]
		after = x[i]
		square += float64(after * after)
	}
	for i := range x {
		x[i] /= math.Sqrt(square)
	}
}
