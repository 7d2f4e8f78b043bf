package walktrap

import "slices"

// vector is Pᵗ(C, k) / √d(k) over the vertices k, so that r is the Euclidean
// distance. A sparse vector lists its vertices in no order: nothing is ever sorted.
type vector struct {
	vertices []uint32 // nil if dense
	values   []float32
	square   float64 // of the length
}

// fillsUp reports whether so many entries of n are better stored densely: a sparse
// entry takes twice the space, and about three times as long to use.
func fillsUp(entries, n int) bool { return 3*entries > n }

func newVector(vertices []uint32, values []float32) vector {
	var even, odd float64 // a product of two float32 is exact in a float64
	rest := values
	for ; len(rest) >= 2; rest = rest[2:] {
		even += float64(float64(rest[0]) * float64(rest[0]))
		odd += float64(float64(rest[1]) * float64(rest[1]))
	}
	for _, value := range rest {
		even += float64(float64(value) * float64(value))
	}
	return vector{vertices, values, even + odd}
}

func (x vector) dense() bool { return x.vertices == nil }

func (x vector) bytes() int64 { return 4 * int64(cap(x.vertices)+cap(x.values)) }

func (x vector) clone() vector {
	return vector{slices.Clone(x.vertices), slices.Clone(x.values), x.square}
}

// spread is scratch that holds one sparse vector densely, and is otherwise zero.
type spread []float32

func (s spread) load(x vector) {
	for i, v := range x.vertices {
		s[v] = x.values[i]
	}
}

func (s spread) unload(x vector) {
	for _, v := range x.vertices {
		s[v] = 0
	}
}

// distance returns r² between x and y. If both are sparse, x must be loaded.
func (s spread) distance(x, y vector) float64 {
	var product float64
	switch {
	case x.dense() && y.dense():
		return denseDistance(x.values, y.values)
	case x.dense():
		product = y.dot(x.values)
	case y.dense():
		product = x.dot(y.values)
	default:
		product = y.dot(s)
	}
	return max(0, x.square+y.square-2*product)
}

// dot multiplies a sparse vector by a dense one.
func (x vector) dot(dense []float32) float64 {
	vertices, values := x.vertices, x.values[:len(x.vertices)]
	var even, odd float64
	for i := 1; i < len(vertices); i += 2 {
		even += float64(float64(values[i-1]) * float64(dense[vertices[i-1]]))
		odd += float64(float64(values[i]) * float64(dense[vertices[i]]))
	}
	if last := len(vertices) - 1; last%2 == 0 {
		even += float64(float64(values[last]) * float64(dense[vertices[last]]))
	}
	return even + odd
}

func denseDistance(x, y []float32) (sum float64) {
	const run = 256 // few enough terms for a float32 to add up
	for len(x) >= run {
		xs, ys := (*[run]float32)(x), (*[run]float32)(y)
		var s0, s1, s2, s3 float32
		for i := 0; i < run-3; i += 4 {
			d0, d1, d2, d3 := xs[i]-ys[i], xs[i+1]-ys[i+1], xs[i+2]-ys[i+2], xs[i+3]-ys[i+3]
			s0, s1, s2, s3 = s0+float32(d0*d0), s1+float32(d1*d1), s2+float32(d2*d2), s3+float32(d3*d3)
		}
		sum += float64(s0 + s1 + s2 + s3)
		x, y = x[run:], y[run:]
	}
	for i, value := range x {
		sum += float64(float64(value-y[i]) * float64(value-y[i]))
	}
	return sum
}

// blend returns the mean of x and y in which x has the given share. It may reuse
// the storage of either.
func (s spread) blend(x, y vector, share float64) vector {
	a, b := float32(share), float32(1-share)
	if len(x.values) < len(y.values) {
		x, y, a, b = y, x, b, a
	}
	if y.dense() {
		values := x.values[:len(y.values)]
		for v, value := range y.values {
			values[v] = float32(a*values[v]) + float32(b*value)
		}
		return newVector(nil, values)
	}
	for i := range x.values {
		x.values[i] *= a
	}
	if x.dense() {
		for i, v := range y.vertices {
			x.values[v] += float32(b * y.values[i])
		}
		return newVector(nil, x.values)
	}
	return s.addSparse(x, y, b)
}

// addSparse returns x + factor·y.
func (s spread) addSparse(x, y vector, factor float32) vector {
	s.load(y)
	for i, v := range x.vertices {
		x.values[i] += float32(factor * s[v])
		s[v] = 0
	}
	for _, v := range y.vertices {
		if s[v] != 0 {
			x.vertices, x.values = append(x.vertices, v), append(x.values, factor*s[v])
			s[v] = 0
		}
	}
	if fillsUp(len(x.values), len(s)) {
		dense := make(spread, len(s))
		dense.load(x)
		return newVector(nil, dense)
	}
	return newVector(x.vertices, x.values)
}
