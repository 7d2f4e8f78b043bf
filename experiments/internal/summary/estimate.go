package summary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// confidence is the level of every interval.
const confidence = 0.95

// Interval is a figure with its confidence interval. The bounds are NaN if it rests on a single run.
type Interval struct{ Value, Low, High float64 }

// Times scales the interval by a positive factor.
func (i Interval) Times(factor float64) Interval {
	return Interval{i.Value * factor, i.Low * factor, i.High * factor}
}

// estimate is a median, or a linear combination of independent ones, with its uncertainty.
// Times are estimated by their logarithms, so that a ratio is a difference.
type estimate struct {
	value, variance float64
	// welch sums each part's squared variance over its degrees of freedom, for the
	// Welch–Satterthwaite equation.
	welch float64
}

var noEstimate = estimate{math.NaN(), math.NaN(), math.NaN()}

// estimateMedian takes the median's variance as that of a normal sample, π/2 times the mean's.
// Intervals from ranks would assume less, but at 95% they need six runs.
func estimateMedian(values []float64) estimate {
	n := float64(len(values))
	variance := math.Pi / 2 * stat.Variance(values, nil) / n
	return estimate{middle(values), variance, variance * variance / (n - 1)}
}

// estimateLogMedian estimates the logarithm of the median.
func estimateLogMedian(values []float64) estimate {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = math.Log(value)
	}
	e := estimateMedian(logs)
	e.value = math.Log(middle(values))
	return e
}

// middle returns the median, or NaN of no values.
func middle(values []float64) float64 {
	n := len(values)
	if n == 0 {
		return math.NaN()
	}
	values = slices.Sorted(slices.Values(values))
	return (values[(n-1)/2] + values[n/2]) / 2
}

func (e estimate) minus(other estimate) estimate {
	return estimate{e.value - other.value, e.variance + other.variance, e.welch + other.welch}
}

// meanOf is NaN if any part is, so that a missing graph cannot improve it.
func meanOf(parts []estimate) (mean estimate) {
	n := float64(len(parts))
	for _, part := range parts {
		mean.value += part.value / n
		mean.variance += part.variance / (n * n)
		mean.welch += part.welch / (n * n * n * n)
	}
	return mean
}

// interval applies Student's t.
func (e estimate) interval() Interval {
	margin := math.Sqrt(e.variance)
	if freedom := e.variance * e.variance / e.welch; finite(freedom) && freedom > 0 {
		margin *= distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1 + confidence) / 2)
	}
	return Interval{e.value, e.value - margin, e.value + margin}
}

// exp returns the interval of the figure whose logarithm e estimates.
func (e estimate) exp() Interval {
	i := e.interval()
	return Interval{math.Exp(i.Value), math.Exp(i.Low), math.Exp(i.High)}
}
