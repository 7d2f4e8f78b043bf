package figure

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// axis describes one axis of a panel.
type axis struct {
	label string
	// base is 2 or 10 on a logarithmic axis, and 0 on a linear one.
	base float64
	// whole axes count threads or cores, and have their ticks at the counts that were run.
	whole bool
	// from0 axes hold shares, and show at least 0 to 1.
	from0 bool
}

var (
	threadsAxis    = axis{label: "threads", base: 2, whole: true}
	speedUpAxis    = axis{label: "speed-up", base: 2}
	secondsAxis    = axis{label: "seconds", base: 10}
	efficiencyAxis = axis{label: "efficiency", from0: true}
	modularityAxis = axis{label: "modularity"}
)

// panel is a plot under construction.
type panel struct {
	*plot.Plot
	figure *Figure
	x, y   axis
	drawn  bool
	counts []float64 // the x of every marker
}

// addPanel adds the panel that fill draws, unless it draws no series.
func (f *Figure) addPanel(title string, x, y axis, fill func(*panel)) {
	p := &panel{Plot: newPlot(title), figure: f, x: x, y: y}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xe4}, color.Gray{0xe4}
	p.Add(grid)
	fill(p)
	if p.drawn {
		x.apply(&p.X)
		if x.whole {
			p.X.Tick.Marker = plot.ConstantTicks(p.countTicks())
		}
		y.apply(&p.Y)
		f.panels = append(f.panels, p.Plot)
	}
}

// countTicks marks the counts that were run, from the highest down, as far as there is room for their labels.
func (p *panel) countTicks() (ticks []plot.Tick) {
	const mostLabels = 11
	slices.Sort(p.counts)
	for _, count := range slices.Backward(slices.Compact(p.counts)) {
		position := p.x.position(count)
		if len(ticks) == 0 || ticks[len(ticks)-1].Value-position >= (p.X.Max-p.X.Min)/mostLabels {
			ticks = append(ticks, plot.Tick{Value: position, Label: strconv.Itoa(int(count))})
		}
	}
	return ticks
}

func newPlot(title string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil // the page has one
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(textSize+1), margin/2
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font, a.Tick.Label.Font = sans(textSize), sans(textSize-1)
		a.Padding, a.Label.Padding, a.Tick.Length = 0, margin/2, margin/2
	}
	return p
}

// apply sets up the axis around the data that it has seen, with a little air.
func (a axis) apply(to *plot.Axis) {
	const air = 0.05
	to.Label.Text = a.label
	if a.from0 {
		to.Min, to.Max = 0, max(to.Max, 1)
	}
	if a.base == 0 {
		const leastSpan = 2e-3 // finer differences in quality are noise
		pad := max(air*(to.Max-to.Min), (leastSpan-(to.Max-to.Min))/2)
		to.Min, to.Max, to.Tick.Marker = to.Min-pad, to.Max+pad, plot.TickerFunc(linearTicks)
		return
	}
	pad := air * (to.Max - to.Min)
	if a.base == 10 || pad == 0 {
		pad = max(pad, (math.Log(3)-(to.Max-to.Min))/2) // a factor of 3 holds a labelled tick
	}
	to.Min, to.Max, to.Tick.Marker = to.Min-pad, to.Max+pad, plot.TickerFunc(a.logTicks)
}

// position returns where a value lies. It stands in for plot.LogScale, under which
// the library leaves a wide gap above the axis.
func (a axis) position(value float64) float64 {
	if a.base == 0 {
		return value
	}
	return math.Log(value)
}

func (a axis) valueAt(position float64) float64 {
	if a.base == 0 {
		return position
	}
	return math.Exp(position)
}

func (a axis) holds(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (a.base == 0 || value > 0)
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	const mostTicks = 7
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	step := unit
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > mostTicks {
			step = unit * factor
		}
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := int(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: float64(i) * step, Label: strconv.FormatFloat(float64(i)*step, 'f', decimals, 64)})
	}
	return ticks
}

// logTicks marks the powers of the base and, on a short axis, steps between them.
func (a axis) logTicks(low, high float64) (ticks []plot.Tick) {
	low, high = a.valueAt(low), a.valueAt(high)
	multiples := []float64{1}
	switch span := high / low; {
	case a.base == 10 && span < 6:
		multiples = []float64{1, 1.5, 2, 3, 5, 7}
	case a.base == 10 && span < 200:
		multiples = []float64{1, 2, 5}
	case a.base == 10 && span < 5000:
		multiples = []float64{1, 3}
	case a.base == 2 && span > 600:
		a.base = 4
	case a.base == 2 && span < 4:
		multiples = []float64{1, 1.25, 1.5, 1.75}
	}
	for power := math.Floor(math.Log(low) / math.Log(a.base)); math.Pow(a.base, power) <= high; power++ {
		for _, multiple := range multiples {
			if value := multiple * math.Pow(a.base, power); value >= low && value <= high {
				ticks = append(ticks, plot.Tick{Value: a.position(value), Label: strconv.FormatFloat(value, 'g', 6, 64)})
			}
		}
	}
	return ticks
}
