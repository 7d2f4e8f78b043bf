package cli

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// defaultTimeLimit is what --effort best gets without --time-limit or --rounds.
const defaultTimeLimit = 10 * time.Second

var (
	qualityFunctions = map[string]partition.Function{
		"modularity": partition.Modularity, "bipartite": partition.Bipartite, "cpm": partition.CPM,
	}
	engineMethods   = map[string]engine.Method{"louvain": engine.Louvain, "leiden": engine.Leiden}
	engineEfforts   = map[string]engine.Effort{"fast": engine.Fast, "default": engine.Default, "best": engine.Best}
	engineSchedules = map[string]engine.Schedule{
		"chunks": engine.Chunks, "colour": engine.Colour, "sequential": engine.Sequential,
	}
)

// qualityFlags are --quality and --resolution, read with QualityOf or QualitiesOf.
func qualityFlags() []Flag {
	return []Flag{
		ChoiceFlag("quality", "the quality `FUNCTION`", "modularity", "modularity", "bipartite", "cpm"),
		&StringFlag{Name: "resolution", Usage: "higher `G` gives smaller communities; detect also takes a list, or auto", Value: "1", DefaultText: "1"},
	}
}

// EngineFlags are the flags that EngineOptions reads: qualityFlags, --threads,
// --seed and those of the search. --method also offers otherMethods.
func EngineFlags(otherMethods ...string) []Flag {
	methods := append([]string{"louvain", "leiden"}, otherMethods...)
	return slices.Concat([]Flag{
		ThreadsFlag(),
		SeedFlag(),
		ChoiceFlag("method", "the `METHOD` (default: louvain, or leiden for --effort best)", "", methods...),
		ChoiceFlag("effort", "trade time for quality at this `LEVEL`", "default", "fast", "default", "best"),
		ChoiceFlag("schedule", "the `ORDER` of moves (default: chunks, or colour with --seed)", "",
			"chunks", "colour", "sequential"),
	}, qualityFlags(), []Flag{
		&Float64Flag{Name: "threshold", Usage: "end a level once a sweep gains less than `E`", DefaultText: "automatic"},
		&IntFlag{Name: "max-size", Usage: "put at most `N` vertices in a community", DefaultText: "no limit"},
		&StringFlag{Name: "iterations", Usage: "leiden: iterate `N` times, or until \"stable\""},
		&DurationFlag{
			Name: "time-limit", Usage: "--effort best: search for this `DURATION`",
			DefaultText: defaultTimeLimit.String() + " without --rounds",
		},
		&IntFlag{Name: "rounds", Usage: "--effort best: search for `N` rounds, which is repeatable", DefaultText: "no limit"},
	})
}

// QualitiesOf returns the quality function at each resolution of the list in
// --resolution.
func QualitiesOf(c *Context) (qualities []partition.Quality, err error) {
	if IsAutoResolution(c) {
		return nil, Usagef("%s needs a number for --resolution; detect --resolution auto finds one", c.Command.Name)
	}
	for text := range strings.SplitSeq(c.String("resolution"), ",") {
		resolution, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(resolution > 0) || math.IsInf(resolution, 0) {
			return nil, Usagef("--resolution needs a finite number above 0, such as 0.5, not %q", text)
		}
		quality, err := QualityAt(c, resolution)
		if err != nil {
			return nil, err
		}
		if slices.Contains(qualities, quality) {
			return nil, Usagef("--resolution lists %v twice", resolution)
		}
		qualities = append(qualities, quality)
	}
	return qualities, nil
}

// IsAutoResolution reports whether --resolution asks for an estimate.
func IsAutoResolution(c *Context) bool { return strings.EqualFold(c.String("resolution"), "auto") }

// QualityAt returns the function of --quality at a resolution.
func QualityAt(c *Context, resolution float64) (partition.Quality, error) {
	quality := partition.Quality{Function: qualityFunctions[c.String("quality")], Resolution: resolution}
	if quality.Function == partition.Bipartite && c.Bool("directed") {
		return quality, Usagef("--quality bipartite ignores direction: leave out --directed")
	}
	return quality, nil
}

// QualityOf returns the quality function, for commands that take one resolution.
func QualityOf(c *Context) (partition.Quality, error) {
	qualities, err := QualitiesOf(c)
	if err != nil {
		return partition.Quality{}, err
	}
	if len(qualities) > 1 {
		return partition.Quality{}, Usagef("%s takes one --resolution, such as 0.5; only detect takes a list", c.Command.Name)
	}
	return qualities[0], nil
}

// EngineOptions turns EngineFlags into valid options, or a usage error.
func EngineOptions(c *Context) (engine.Options, error) {
	quality, err := QualityOf(c)
	if err != nil {
		return engine.Options{}, err
	}
	return EngineOptionsFor(c, quality)
}

// EngineOptionsFor is EngineOptions at one of several resolutions.
func EngineOptionsFor(c *Context, quality partition.Quality) (options engine.Options, err error) {
	if err := RequirePositive(c, "max-size", "rounds"); err != nil {
		return options, err
	}
	options = engine.Options{
		Method:   engineMethods[c.String("method")],
		Effort:   engineEfforts[c.String("effort")],
		Schedule: engineSchedules[c.String("schedule")],
		Threads:  Threads(c),
		Seed:     Seed(c),
		Quality:  quality,
		MaxSize:  c.Int("max-size"),
		Rounds:   c.Int("rounds"),
	}
	if c.IsSet("seed") && !c.IsSet("schedule") {
		options.Schedule = engine.Colour
	}
	if options.Threshold, err = thresholdOf(c); err != nil {
		return options, err
	}
	if options.Iterations, err = iterationsOf(c); err != nil {
		return options, err
	}
	if options.TimeLimit, err = TimeLimitOf(c); err != nil {
		return options, err
	}
	if err := options.Validate(); err != nil {
		return options, Usagef("%w%s", err, mendFor(options))
	}
	if options.Effort == engine.Best {
		if c.String("method") == "louvain" {
			Note(c, "--effort best improves on Louvain with Leiden's refinement, so the method is leiden")
		}
		options.Method = engine.Leiden
	}
	return options, nil
}

// mendFor names the flag that would make invalid options valid, if one would.
func mendFor(options engine.Options) string {
	best, leiden := options, options
	best.Effort, leiden.Method = engine.Best, engine.Leiden
	switch {
	case best.Validate() == nil:
		return ": add --effort best"
	case leiden.Validate() == nil:
		return ": add --method leiden"
	}
	return ""
}

func thresholdOf(c *Context) (float64, error) {
	threshold := c.Float64("threshold")
	switch {
	case !(threshold >= 0) || math.IsInf(threshold, 0):
		return 0, Usagef("--threshold needs a finite number from 0 up, such as 1e-6, not %v", threshold)
	case c.IsSet("threshold") && threshold == 0:
		return math.SmallestNonzeroFloat64, nil // to the engine, 0 is the default
	}
	return threshold, nil
}

func iterationsOf(c *Context) (int, error) {
	text := c.String("iterations")
	if !c.IsSet("iterations") {
		return 0, nil
	}
	if text == "stable" {
		return engine.UntilStable, nil
	}
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 {
		return 0, Usagef(`--iterations needs a whole number from 1 up or "stable", not %q`, text)
	}
	return count, nil
}

// TimeLimitOf returns --time-limit, its default under --effort best, or 0 for no limit.
func TimeLimitOf(c *Context) (time.Duration, error) {
	limit := c.Duration("time-limit")
	switch {
	case c.IsSet("time-limit") && limit <= 0:
		return 0, Usagef("--time-limit must be above 0, not %v", limit)
	case c.String("effort") == "best" && limit == 0 && !c.IsSet("rounds"):
		return defaultTimeLimit, nil
	}
	return limit, nil
}

// RequirePositive refuses any of the named whole-number flags that is set below 1.
func RequirePositive(c *Context, names ...string) error {
	for _, name := range names {
		if c.IsSet(name) && c.Int(name) < 1 {
			return Usagef("--%s must be at least 1, not %d", name, c.Int(name))
		}
	}
	return nil
}
