package arena

import (
	"unsafe"

	"github.com/plouvain/plouvain/sched"
)

// Touched returns array, with a task having written a zero to each of its huge pages.
// Workers that meet a new page together would each clear one, and all but one in vain.
func Touched[T any](team *sched.Team, array []T) []T {
	var zero T
	if perPage := hugePage / int(unsafe.Sizeof(zero)); len(array) >= perPage && team.Workers() > 1 {
		team.Ranges(len(array), perPage, func(_, lo, _ int) { array[lo] = zero })
	}
	return array
}
