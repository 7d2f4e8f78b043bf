package sched

// scanGrain makes a task of a streaming loop last some microseconds, far more
// than claiming it costs.
const scanGrain = 1 << 14

// Number is what [Sum] and [Scan] add up.
type Number interface {
	~int | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float64
}

// Reduce evaluates part on the ranges of [Team.Ranges] and folds the results
// into start from left to right. The order is fixed, so floating-point results
// are the same at any number of workers.
func Reduce[T any](t *Team, n, grain int, start T, part func(worker, lo, hi int) T, fold func(T, T) T) T {
	parts := make([]T, rangeCount(n, grain))
	t.Ranges(n, grain, func(worker, lo, hi int) { parts[lo/grain] = part(worker, lo, hi) })
	for _, value := range parts {
		start = fold(start, value)
	}
	return start
}

// Sum is [Reduce] with addition.
func Sum[T Number](t *Team, n, grain int, part func(worker, lo, hi int) T) T {
	return Reduce(t, n, grain, 0, part, func(a, b T) T { return a + b })
}

// Scan replaces each value by the sum of those before it and returns the total.
func Scan[T Number](t *Team, values []T) T {
	before := make([]T, rangeCount(len(values), scanGrain))
	t.Ranges(len(values), scanGrain, func(_, lo, hi int) {
		var sum T
		for _, value := range values[lo:hi] {
			sum += value
		}
		before[lo/scanGrain] = sum
	})
	total := scanFrom(0, before)
	t.Ranges(len(values), scanGrain, func(_, lo, hi int) { scanFrom(before[lo/scanGrain], values[lo:hi]) })
	return total
}

func scanFrom[T Number](sum T, values []T) T {
	for i, value := range values {
		values[i] = sum
		sum += value
	}
	return sum
}
