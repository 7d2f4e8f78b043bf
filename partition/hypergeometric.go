package partition

import (
	"math"

	"github.com/plouvain/plouvain/sched"
)

// logFactorials holds ln i! at each index i.
type logFactorials []float64

func newLogFactorials(team *sched.Team, most int) logFactorials {
	f := make(logFactorials, most+1)
	team.Ranges(len(f), vertexGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			f[i], _ = math.Lgamma(float64(i + 1))
		}
	})
	return f
}

func (f logFactorials) choose(n, k int) float64 { return f[n] - f[k] - f[n-k] }

// atLeast returns the chance that a draw without replacement from all holds at least count of the
// marked. It sums the tail that leads away from the mean, so the terms fall and few are needed.
func (f logFactorials) atLeast(count, drawn, marked, all int) float64 {
	const negligible = 1e-17
	tail := func(from, step int) (sum float64) {
		for k := from; k >= max(0, drawn+marked-all) && k <= min(drawn, marked); k += step {
			term := math.Exp(f.choose(marked, k) + f.choose(all-marked, drawn-k) - f.choose(all, drawn))
			sum += term
			if term <= negligible*sum {
				break
			}
		}
		return sum
	}
	if count*all > drawn*marked {
		return min(1, tail(count, 1))
	}
	return 1 - tail(count-1, -1)
}
