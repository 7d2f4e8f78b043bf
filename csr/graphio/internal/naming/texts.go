package naming

import (
	"math"
	"strings"
	"unsafe"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/arena"
	"github.com/plouvain/plouvain/internal/plv"
	"github.com/plouvain/plouvain/sched"
)

// nameGrain is the number of names in a task: some tens of microseconds.
const nameGrain = 1 << 12

// textOf returns the first bytes of an array as a string. They must not change while it is in use.
func textOf[T byte | uint64](array []T, length int) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(array))), length)
}

// Texts is a list of names, end to end, as a graph keeps them. The zero value is empty.
type Texts struct {
	bytes []byte
	ends  []int64
}

// spell lists count names in parallel. It calls name twice for each: that appends the i-th to dst.
func spell(team *sched.Team, count int, name func(dst []byte, i int) []byte) Texts {
	starts := make([]int64, count/nameGrain+1)
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		var scratch []byte
		var size int
		for i := lo; i < hi; i++ {
			scratch = name(scratch[:0], i)
			size += len(scratch)
		}
		starts[lo/nameGrain] = int64(size)
	})
	t := Texts{arena.Make[byte](int(sched.Scan(team, starts))), arena.Make[int64](count)}
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		text := t.bytes[:starts[lo/nameGrain]]
		for i := lo; i < hi; i++ {
			text = name(text, i)
			t.ends[i] = int64(len(text))
		}
	})
	return t
}

// Len returns the number of names.
func (t *Texts) Len() int { return len(t.ends) }

// At returns the i-th name.
func (t *Texts) At(i int) string {
	var start int64
	if i > 0 {
		start = t.ends[i-1]
	}
	return textOf(t.bytes[start:], int(t.ends[i]-start))
}

func (t *Texts) add(name string) {
	t.bytes = append(t.bytes, name...)
	t.ends = append(t.ends, int64(len(t.bytes)))
}

func (t *Texts) names() csr.Names { return csr.Names(plv.Names{Text: t.bytes, Ends: t.ends}.Seal()) }

// Count returns how many names match, and the first of them.
func (t *Texts) Count(team *sched.Team, matches func(name string) bool) (count int, first string) {
	type tally struct {
		count int
		first string
	}
	total := sched.Reduce(team, t.Len(), nameGrain, tally{}, func(_, lo, hi int) (part tally) {
		for i := hi - 1; i >= lo; i-- {
			if name := t.At(i); matches(name) {
				part = tally{part.count + 1, name}
			}
		}
		return part
	}, func(x, y tally) tally {
		if x.count == 0 {
			return y
		}
		return tally{x.count + y.count, x.first}
	})
	return total.count, total.first
}

// Each visits the names in parallel.
func (t *Texts) Each(team *sched.Team, visit func(i int, name string)) {
	team.Ranges(t.Len(), nameGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			visit(i, t.At(i))
		}
	})
}

// All reports whether every name matches.
func (t *Texts) All(team *sched.Team, matches func(name string) bool) bool {
	return all(team, t.Len(), func(i int) bool { return matches(t.At(i)) })
}

func all(team *sched.Team, count int, holds func(i int) bool) bool {
	return sched.Sum(team, count, nameGrain, func(_, lo, hi int) (failures int) {
		for i := lo; i < hi; i++ {
			if !holds(i) {
				return 1
			}
		}
		return 0
	}) == 0
}

// plainInteger returns the number that name is the one plain spelling of, if it fits 64 bits.
func plainInteger(name string) (int64, bool) {
	digits, negative := strings.CutPrefix(name, "-")
	if digits == "" || len(digits) > 19 || digits[0] == '0' && name != "0" {
		return 0, false
	}
	var size uint64
	for i := range len(digits) {
		if digits[i]-'0' > 9 {
			return 0, false
		}
		size = 10*size + uint64(digits[i]-'0')
	}
	if negative {
		return int64(-size), size <= -math.MinInt64
	}
	return int64(size), size <= math.MaxInt64
}

// tabulate returns value(0) to value(count-1).
func tabulate[T int64 | uint8 | uint32](team *sched.Team, count int, value func(i int) T) []T {
	values := arena.Make[T](count)
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = value(i)
		}
	})
	return values
}

// keep returns, in order, the numbers below count that are wanted.
func keep(team *sched.Team, count int, wanted func(i int) bool) []uint32 {
	starts := make([]int, count/nameGrain+1)
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		size := 0
		for i := lo; i < hi; i++ {
			if wanted(i) {
				size++
			}
		}
		starts[lo/nameGrain] = size
	})
	kept := arena.Make[uint32](sched.Scan(team, starts))
	team.Ranges(count, nameGrain, func(_, lo, hi int) {
		for i, at := lo, starts[lo/nameGrain]; i < hi; i++ {
			if wanted(i) {
				kept[at] = uint32(i)
				at++
			}
		}
	})
	return kept
}
