package bench

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/experiments"
)

// planFlags are the flags that planOf reads.
func planFlags() []cli.Flag {
	return []cli.Flag{
		cli.InputFlag("plan", "read the study from a JSON `FILE`; other flags override it"),
		listFlag("modes", "modes and peers, as in default,leiden+colour,best+5s,igraph-louvain", "sequential,default"),
		listFlag("method", "methods, to be crossed with --effort and --schedule into further modes", ""),
		listFlag("effort", "efforts: fast, default, best", ""),
		listFlag("schedule", "schedules: chunks, colour, sequential", ""),
		listFlag("time-limit", "time limits for --effort best", ""),
		listFlag("threads", "thread counts", "1,2,4,... up to all cores"),
		listFlag("ranks", "numbers of MPI ranks, for the mode distributed", ""),
		listFlag("resolution", "resolutions", "1"),
		listFlag("seeds", "seeds", "1", "seed"),
		&cli.IntFlag{Name: "repeats", Usage: "run each seed `N` times", DefaultText: "3, or 1 with several seeds"},
		&cli.IntFlag{Name: "warm-up", Usage: "start each graph with `N` unrecorded runs", DefaultText: "1"},
		&cli.DurationFlag{Name: "timeout", Usage: "record a run as a timeout after `DURATION`", DefaultText: "none"},
		cli.ChoiceFlag("pin", "bind the workers to processors in this `WAY`", "", "compact", "spread"),
		cli.SwitchFlag("weak", "multiply the vertices of generated graphs by the threads"),
		cli.SwitchFlag("project", "project the speed-up on more cores, from a model"),
		listFlag("project-cores", "numbers of cores to project; implies --project", "2,4,... 128"),
		cli.InputFlag("truth", "compare with the true communities in `FILE`, for a single graph"),
		againstFlag(),
	}
}

func listFlag(name, what, fallback string, aliases ...string) cli.Flag {
	return &cli.StringFlag{Name: name, Aliases: aliases, Usage: "a `LIST` of " + what, DefaultText: fallback}
}

func againstFlag() cli.Flag { return listFlag("against", "modes to compare speed with", "every peer") }

// wordsOf splits a list flag at its commas.
func wordsOf(c *cli.Context, flag string) []string {
	return strings.Fields(strings.ReplaceAll(c.String(flag), ",", " "))
}

func listOf[T any](c *cli.Context, flag, what string, parse func(string) (T, error)) (values []T, err error) {
	for _, word := range wordsOf(c, flag) {
		value, err := parse(word)
		if err != nil {
			return nil, cli.Usagef("--%s needs %s between commas, not %q", flag, what, word)
		}
		values = append(values, value)
	}
	return values, nil
}

// planOf returns the plan file, or the study of the operands, with the flags laid over it.
func planOf(c *cli.Context) (plan experiments.Plan, err error) {
	switch {
	case c.IsSet("plan"):
		if plan, err = experiments.ReadPlan(c.String("plan")); err != nil {
			return plan, err
		}
	case c.NArg() == 0:
		plan = experiments.DefaultPlan()
	}
	flags, err := sweepOf(c)
	if err != nil {
		return plan, err
	}
	override(&plan.Sweep, flags)
	for i := range plan.Parts {
		override(&plan.Parts[i], flags)
	}
	replace(&plan.Against, wordsOf(c, "against"))
	if c.IsSet("warm-up") {
		plan.WarmUp = new(c.Int("warm-up"))
	}
	read, err := cli.GraphOptions(c)
	plan.Read = overRead(c, read, plan.Read)
	return plan, err
}

// overRead keeps what a plan file says about reading, unless a flag says otherwise.
func overRead(c *cli.Context, flags, plan graphio.Options) graphio.Options {
	flags.Threads = 0 // the list is for the runs, not for reading
	if !c.IsSet("directed") {
		flags.Directed = plan.Directed
	}
	if !c.IsSet("unweighted") {
		flags.Unweighted = plan.Unweighted
	}
	if !c.IsSet("loops") {
		flags.DropLoops = plan.DropLoops
	}
	return flags
}

func sweepOf(c *cli.Context) (s experiments.Sweep, err error) {
	if c.IsSet("truth") && c.NArg() != 1 {
		return s, cli.Usagef("--truth needs exactly one GRAPH; a plan file can give one for each")
	}
	for _, source := range c.Args().Slice() {
		if source == "-" {
			return s, cli.Usagef("bench cannot read a graph from standard input")
		}
		s.Graphs = append(s.Graphs, experiments.Graph{Source: source, Truth: c.String("truth")})
	}
	if c.IsSet("timeout") {
		s.Timeout = c.Duration("timeout").String()
	}
	s.Repeats, s.Weak, s.Project = c.Int("repeats"), c.Bool("weak"), c.Bool("project") || c.IsSet("project-cores")
	s.Pin = c.String("pin")
	var problems [6]error
	s.Modes, problems[0] = modesOf(c)
	s.Threads, problems[1] = listOf(c, "threads", "whole numbers", strconv.Atoi)
	s.Resolutions, problems[2] = listOf(c, "resolution", "numbers", func(word string) (float64, error) { return strconv.ParseFloat(word, 64) })
	s.Seeds, problems[3] = listOf(c, "seeds", "whole numbers", func(word string) (uint64, error) { return strconv.ParseUint(word, 10, 64) })
	s.Ranks, problems[4] = listOf(c, "ranks", "whole numbers", strconv.Atoi)
	s.ProjectCores, problems[5] = listOf(c, "project-cores", "whole numbers", strconv.Atoi)
	return s, cmp.Or(errors.Join(problems[:]...), cli.RequirePositive(c, "repeats"))
}

// modesOf returns --modes and the combinations of the lists that make a mode.
func modesOf(c *cli.Context) (modes []string, err error) {
	if c.IsSet("time-limit") && !slices.Contains(wordsOf(c, "effort"), "best") {
		return nil, cli.Usagef("--time-limit needs --effort best")
	}
	for _, flag := range []string{"method", "effort", "schedule", "time-limit"} {
		words := wordsOf(c, flag)
		if len(modes) == 0 || len(words) == 0 {
			modes = append(modes, words...)
			continue
		}
		var crossed []string
		for _, mode := range modes {
			if flag == "time-limit" && !strings.Contains(mode, "best") {
				crossed = append(crossed, mode)
				continue
			}
			for _, word := range words {
				crossed = append(crossed, mode+"+"+word)
			}
		}
		modes = crossed
	}
	return append(modes, wordsOf(c, "modes")...), nil
}

func override(s *experiments.Sweep, flags experiments.Sweep) {
	replace(&s.Graphs, flags.Graphs)
	replace(&s.Modes, flags.Modes)
	replace(&s.Threads, flags.Threads)
	replace(&s.Resolutions, flags.Resolutions)
	replace(&s.Seeds, flags.Seeds)
	replace(&s.Ranks, flags.Ranks)
	replace(&s.ProjectCores, flags.ProjectCores)
	s.Repeats, s.Timeout = cmp.Or(flags.Repeats, s.Repeats), cmp.Or(flags.Timeout, s.Timeout)
	s.Pin = cmp.Or(flags.Pin, s.Pin)
	s.Weak, s.Project = s.Weak || flags.Weak, s.Project || flags.Project
}

func replace[T any](list *[]T, with []T) {
	if len(with) > 0 {
		*list = with
	}
}
