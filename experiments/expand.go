package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plouvain/plouvain/experiments/generate"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
	"github.com/plouvain/plouvain/experiments/internal/trial"
	"github.com/plouvain/plouvain/internal/random"
)

// run is one planned run.
type run struct {
	record.Key
	input  record.Input // without what only the prepared graph can tell
	source trial.Source
	task   trial.Task
	// unreadable is why the graph's files cannot be read, or nil.
	unreadable error
}

// The limits keep a slip of the finger from filling the memory.
const (
	maxThreads = 4096
	maxRepeats = 10000
)

// expansion lists a plan's runs.
type expansion struct {
	Plan
	peers trial.Peers
	cores int
	runs  []run
	seen  map[record.Key]bool
	named map[string]Graph
}

// rounds returns the plan's runs in order, graph by graph. A round runs every
// configuration of a graph once, so that a drift in the machine's speed hits all alike.
// Rounds after the first are shuffled: a run inherits warm or cold pages from the one before.
func (p Plan) rounds(peers trial.Peers, cores int) (rounds [][]run, err error) {
	e := expansion{Plan: p, peers: peers, cores: cores, seen: map[record.Key]bool{}, named: map[string]Graph{}}
	for _, sweep := range p.sweeps(cores) {
		if err := e.addSweep(sweep); err != nil {
			return nil, err
		}
	}
	for _, runs := range summary.GroupBy(e.runs, run.graphOrFamily) {
		rounds = append(rounds, summary.GroupBy(runs, func(r run) [2]uint64 { return [2]uint64{r.Seed, uint64(r.Repeat)} })...)
	}
	for i := 1; i < len(rounds); i++ {
		order := random.New(uint64(i))
		random.Shuffle(&order, rounds[i])
	}
	return rounds, nil
}

// graphOrFamily keeps the sizes of a weak-scaling graph in one round, since they are compared.
func (r run) graphOrFamily() string {
	if r.input.Weak {
		return r.input.Family + " ×"
	}
	return r.Graph
}

func (s Sweep) validate() (timeout time.Duration, err error) {
	switch {
	case len(s.Graphs) == 0:
		return 0, errors.New("the plan has no graph")
	case s.Repeats < 1 || s.Repeats > maxRepeats:
		return 0, fmt.Errorf("repeats must be from 1 to %d, not %d", maxRepeats, s.Repeats)
	case slices.Min(s.Threads) < 0 || slices.Max(s.Threads) > maxThreads:
		return 0, fmt.Errorf("threads must be from 1 to %d, or 0 for all cores, not %v", maxThreads, s.Threads)
	case slices.Min(s.ProjectCores) < 2 || slices.Max(s.ProjectCores) > maxThreads:
		return 0, fmt.Errorf("the cores of a projection must be from 2 to %d, not %v", maxThreads, s.ProjectCores)
	case slices.ContainsFunc(s.Ranks, func(ranks int) bool { return ranks < 1 }):
		return 0, fmt.Errorf("ranks must be 1 or more, not %v", s.Ranks)
	case s.Pin != "" && !trial.IsPinning(s.Pin):
		return 0, fmt.Errorf("pin must be compact or spread, not %q", s.Pin)
	case s.Pin != "" && (len(s.Ranks) > 0 || slices.Contains(s.Modes, trial.Distributed)):
		return 0, errors.New("ranks cannot be pinned by a study: bind them in the command of --mpirun")
	case !(slices.Min(s.Resolutions) > 0) || math.IsInf(slices.Max(s.Resolutions), 0):
		return 0, fmt.Errorf("resolutions must be finite and above 0, not %v", s.Resolutions)
	}
	if timeout, err = time.ParseDuration(cmp.Or(s.Timeout, "0")); err != nil || timeout < 0 {
		return 0, fmt.Errorf("the timeout must be a duration such as 90s, not %q", s.Timeout)
	}
	return timeout, nil
}

func (e *expansion) addSweep(s Sweep) error {
	timeout, err := s.validate()
	if err != nil {
		return err
	}
	configs, err := e.configurations(s)
	if err != nil {
		return err
	}
	for _, graph := range s.Graphs {
		for _, r := range configs {
			r.task.Timeout = timeout
			if err := e.setGraph(&r, graph, s.Weak); err != nil {
				return err
			}
			e.addRepeats(r, s)
		}
	}
	return nil
}

// configurations returns a run, without graph or seed, for each mode, resolution and number of workers.
func (e *expansion) configurations(s Sweep) (configs []run, err error) {
	if len(s.Ranks) > 0 {
		s.Modes = append(slices.Clone(s.Modes), trial.Distributed)
	}
	for _, text := range s.Modes {
		mode, err := trial.ParseMode(text, e.peers)
		if err != nil {
			return nil, err
		}
		for _, resolution := range s.Resolutions {
			if resolution != 1 && !mode.TakesResolution() {
				return nil, fmt.Errorf("%s knows only resolution 1, not %g", mode.Name, resolution)
			}
			task := trial.Task{Mode: mode, Tries: s.Repeats, Cores: slices.Compact(slices.Sorted(slices.Values(s.ProjectCores)))}
			for _, config := range e.teams(s, mode) {
				config.Mode, config.Resolution, config.Pin = mode.Name, resolution, s.Pin
				configs = append(configs, run{Key: record.Key{Config: config}, task: task})
			}
		}
	}
	return configs, nil
}

// teams returns the ranks and threads that a mode runs on, and its metered run.
func (e *expansion) teams(s Sweep, mode trial.Mode) (configs []record.Config) {
	rankCounts := []int{0}
	if mode.Name == trial.Distributed {
		rankCounts = orElse(s.Ranks, []int{1})
	}
	if mode.Serial {
		s.Threads = []int{1}
	}
	for _, ranks := range rankCounts {
		for _, threads := range s.Threads {
			configs = append(configs, record.Config{Ranks: ranks, Threads: cmp.Or(threads, e.cores)})
		}
	}
	if s.Project && mode.Meterable() {
		configs = append(configs, record.Config{Threads: 1, Metered: true})
	}
	return configs
}

func (e *expansion) addRepeats(r run, s Sweep) {
	if r.Metered { // a metered run makes its own tries
		s.Repeats, s.Seeds = 1, s.Seeds[:1]
	}
	for r.Repeat = 1; r.Repeat <= s.Repeats; r.Repeat++ {
		for _, r.Seed = range s.Seeds {
			if !e.seen[r.Key] {
				e.seen[r.Key], e.runs = true, append(e.runs, r)
			}
		}
	}
}

var verticesSetting = regexp.MustCompile(`vertices=([^,]*)`)

func (e *expansion) setGraph(r *run, graph Graph, weak bool) error {
	switch synthetic := isSynthetic(graph.Source); {
	case graph.Source == "":
		return errors.New("a graph has no source")
	case synthetic && graph.Truth != "":
		return fmt.Errorf("%s is generated and takes no truth file", graph.Source)
	case synthetic:
		r.Graph, r.source.Synthetic = cmp.Or(graph.Name, strings.TrimSuffix(graph.Source, ":")), graph.Source
		r.input.Family = strings.Trim(verticesSetting.ReplaceAllString(graph.Source, "vertices=N"), ":")
	default:
		r.Graph, r.source = cmp.Or(graph.Name, stem(graph.Source)), trial.Source{Path: graph.Source, Truth: graph.Truth, Read: e.Read}
	}
	if weak {
		if err := r.growWithThreads(); err != nil {
			return err
		}
	}
	r.input.Synthetic = r.source.Synthetic
	return e.claimName(r.Graph, graph, r.source.Synthetic)
}

// claimName checks a graph the first time that it is met, and that its name is its own.
func (e *expansion) claimName(name string, graph Graph, synthetic string) error {
	other, known := e.named[name]
	if known && (other.Source != graph.Source || other.Truth != graph.Truth) {
		return fmt.Errorf("%s and %s are both called %q: give them names in a plan file", other.Source, graph.Source, name)
	}
	if e.named[name] = graph; known || synthetic == "" {
		return nil
	}
	if err := generate.Check(synthetic); err != nil {
		return fmt.Errorf("%s: %w", synthetic, err)
	}
	return nil
}

func (r *run) growWithThreads() error {
	setting := verticesSetting.FindStringSubmatch(r.source.Synthetic)
	if setting == nil {
		return fmt.Errorf("weak scaling needs generated graphs that state their vertices, as in web:vertices=1e6, not %s", r.Graph)
	}
	vertices, err := strconv.ParseFloat(setting[1], 64)
	if err != nil {
		return fmt.Errorf("%s: vertices is not a number", r.Graph)
	}
	r.source.Synthetic = strings.Replace(r.source.Synthetic, setting[0], fmt.Sprintf("vertices=%.0f", vertices*float64(r.Workers())), 1)
	r.input.Weak, r.input.Family = true, r.Graph
	r.Graph = fmt.Sprintf("%s ×%d", r.Graph, r.Workers())
	return nil
}

func isSynthetic(source string) bool {
	name, _, hasColon := strings.Cut(source, ":")
	return hasColon && slices.ContainsFunc(generate.Kinds(), func(kind generate.Kind) bool { return kind.Name == name })
}

var extensions = regexp.MustCompile(`(.)\.\w+?(\.(gz|zst|xz|bz2))?$`)

// stem returns a file's name without its format and compression.
func stem(path string) string { return extensions.ReplaceAllString(filepath.Base(path), "$1") }
