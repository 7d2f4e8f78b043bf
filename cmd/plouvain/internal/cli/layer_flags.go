package cli

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/internal/timestamp"
	"github.com/plouvain/plouvain/layers"
)

// LayerColumnFlags pick the columns of layers and times. A command that has them reads with LoadLayered or LoadNetwork.
func LayerColumnFlags() []Flag {
	return []Flag{
		&StringFlag{Name: "layer", Usage: "the `COLUMN` or edge attribute that says which layer each edge is in"},
		&StringFlag{Name: "time", Usage: "the `COLUMN` or edge attribute of each edge's time: a number or an ISO date"},
	}
}

// NetworkFlags are LayerColumnFlags and the flags that say how layers and times count.
func NetworkFlags() []Flag {
	return append(LayerColumnFlags(),
		&StringFlag{Name: "layer-weights", Usage: "the `WEIGHTS` of layers, as NAME=W,... or \"equal\"", DefaultText: "1 each"},
		&StringFlag{Name: "layer-resolutions", Usage: "the `RESOLUTIONS` of layers, as NAME=G,...", DefaultText: "--resolution"},
		&StringFlag{Name: "window", Usage: "cut time into windows of `SIZE`: a number, or 1h, 1d, 1mo", DefaultText: "each distinct time"},
		&Float64Flag{Name: "coupling", Usage: "tie a vertex to itself in the next window with the weight `W`", Value: 1},
	)
}

// AsksForLayers reports whether the flags make the graph one with layers, signs or times. A .plv file may be one without them.
func AsksForLayers(c *Context) bool {
	return c.String("layer") != "" || c.String("time") != "" || c.String("negative") == "signed"
}

// checkLayerFlags refuses layers, signs and times where the command or the other flags of reading cannot take them.
func checkLayerFlags(c *Context) error {
	for _, name := range []string{"layer", "time"} {
		if c.IsSet(name) && c.String(name) == "" {
			return Usagef("--%s needs the name or the number of a column", name)
		}
	}
	switch {
	case !AsksForLayers(c):
		return nil
	case FindFlag(c.Command, "layer") == nil:
		return Usagef("%s cannot honour --negative signed: only detect, score, report, info and convert keep signs", c.Command.Name)
	case c.Bool("directed"):
		return RefuseWithLayers("--directed", "their modularity is that of undirected graphs")
	case c.Bool("bipartite") || c.String("quality") == "bipartite":
		return RefuseWithLayers("a bipartite graph", "their modularity has one kind of vertex")
	}
	_, err := networkOptions(c)
	return err
}

// RefuseWithLayers returns the usage error for what cannot go with layers, signs or times.
func RefuseWithLayers(what, reason string) error {
	return Usagef("%s cannot go with layers, signs or times: %s", what, reason)
}

// networkOptions turns NetworkFlags into options, or a usage error.
func networkOptions(c *Context) (options layers.Options, err error) {
	options = layers.Options{Duplicates: duplicateRules[c.String("duplicates")], Threads: Threads(c)}
	if c.IsSet("coupling") {
		options.Coupling = c.Float64("coupling")
		options.Uncoupled = options.Coupling == 0
	}
	if !(options.Coupling >= 0) || math.IsInf(options.Coupling, 0) {
		return options, Usagef("--coupling needs a finite number from 0 up, not %v", options.Coupling)
	}
	if options.Window, options.Months, err = windowOf(c); err != nil {
		return options, err
	}
	if options.Resolutions, err = valuesByLayer(c, "layer-resolutions", "above 0", math.SmallestNonzeroFloat64); err != nil {
		return options, err
	}
	options.Equal = c.String("layer-weights") == "equal"
	if !options.Equal {
		options.Weights, err = valuesByLayer(c, "layer-weights", `from 0 up, or the word "equal"`, 0)
	}
	return options, err
}

// layerValue matches the next NAME=NUMBER of a list. The name may hold commas and equals signs.
var layerValue = regexp.MustCompile(`^(?s)\s*(.+?)\s*=\s*([\d.eE+-]+)\s*(?:,|$)`)

func valuesByLayer(c *Context, flag, bounds string, least float64) (map[string]float64, error) {
	if !c.IsSet(flag) {
		return nil, nil
	}
	values, malformed := map[string]float64{}, Usagef("--%s needs a list such as work=2,lunch=0.5 with numbers %s, not %q", flag, bounds, c.String(flag))
	for rest := c.String(flag); rest != "" || len(values) == 0; {
		match := layerValue.FindStringSubmatch(rest)
		if match == nil {
			return nil, malformed
		}
		value, err := strconv.ParseFloat(match[2], 64)
		if err != nil || !(value >= least) || math.IsInf(value, 0) {
			return nil, malformed
		}
		if _, isListed := values[match[1]]; isListed {
			return nil, Usagef("--%s lists the layer %q twice", flag, match[1])
		}
		values[match[1]], rest = value, rest[len(match[0]):]
	}
	return values, nil
}

var (
	unitSeconds = map[string]float64{"": 1, "s": 1, "min": 60, "h": 60 * 60, "d": timestamp.Day, "w": 7 * timestamp.Day}
	unitMonths  = map[string]int{"mo": 1, "y": 12}
)

// windowOf reads --window as a length or as a number of months.
func windowOf(c *Context) (length float64, months int, err error) {
	if !c.IsSet("window") {
		return 0, 0, nil
	}
	text := strings.ToLower(c.String("window"))
	number := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	unit := text[len(number):]
	count, _ := strconv.ParseFloat(strings.TrimSpace(number), 64) // 0 or infinite on any fault
	const mostCalendarUnits = 100_000
	switch length = count * unitSeconds[unit]; {
	case length > 0 && !math.IsInf(length, 0):
		return length, 0, nil
	case unitMonths[unit] > 0 && count >= 1 && count <= mostCalendarUnits && count == math.Trunc(count):
		return 0, int(count) * unitMonths[unit], nil
	}
	return 0, 0, Usagef("--window needs a number above 0, or a size such as 30s, 15min, 1h, 1d, 1w, 1mo or 1y, not %q", c.String("window"))
}
