package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/experiments/internal/summary"
	"github.com/plouvain/plouvain/experiments/internal/trial"
	"github.com/plouvain/plouvain/sched"
)

// Options says where and with what a study runs.
type Options struct {
	// Rows is the file that runs are appended to: JSON Lines if it ends in .jsonl, and
	// otherwise CSV. The runs that it holds from this build, machine and label are not
	// made again, unless they failed.
	Rows string
	// Worker is a command that calls [Serve].
	Worker []string
	// Work is a folder that keeps converted graphs for later studies. Empty means a
	// temporary one beside Rows.
	Work string
	// Shard, from 1, is the part to run of Shards. 0 of 0 is the whole study.
	Shard, Shards int
	// Python has the modules igraph or networkit; empty means python3.
	Python string
	// Peers gives the command of each peer that the user supplies, by its name.
	Peers map[string]string
	// Launcher is the command that starts plouvain across MPI ranks, as in
	// {"mpirun", "-n", "{ranks}", "plouvain"}. Only a study with ranks needs it.
	Launcher []string
	// Label names this build, machine or policy in the rows, for [Compare].
	Label string
	// Log, if not nil, gets a line for each run.
	Log func(string)
}

// Serve is the body of the processes that [Run] starts, on their standard input and output.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error { return trial.Serve(ctx, in, out) }

func (o Options) peers() trial.Peers { return trial.Peers{Python: o.Python, Commands: o.Peers} }

// Validate reports what is wrong with a plan under options, without looking at any file.
func (p Plan) Validate(options Options) error {
	_, err := p.shard(options)
	return err
}

// shard deals out whole rounds, so that runs that are compared share a machine.
func (p Plan) shard(o Options) (runs []run, err error) {
	if (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards) {
		return nil, fmt.Errorf("there is no shard %d of %d: they count from 1", o.Shard, o.Shards)
	}
	if strings.ContainsFunc(o.Label, unicode.IsControl) {
		return nil, fmt.Errorf("a label is one line of text, not %q", o.Label)
	}
	if p.WarmUp != nil && *p.WarmUp < 0 {
		return nil, fmt.Errorf("the number of warm-up runs cannot be %d", *p.WarmUp)
	}
	rounds, err := p.rounds(o.peers(), sched.Workers(0))
	if err != nil {
		return nil, err
	}
	for i, round := range rounds {
		if o.Shards == 0 || i%o.Shards == o.Shard-1 {
			runs = append(runs, round...)
		}
	}
	for _, name := range p.Against {
		if !slices.ContainsFunc(slices.Concat(rounds...), func(r run) bool { return r.Mode == name }) {
			return nil, fmt.Errorf("cannot compare against %q: the study does not run it", name)
		}
	}
	return runs, nil
}

// Run makes those runs of a plan that are not yet in options.Rows, one process at a
// time. It returns how many of them failed. Each is recorded, as is a timeout, and
// the study goes on. The runs on a graph that cannot be read count as failed.
func Run(ctx context.Context, plan Plan, options Options) (failed int, err error) {
	runs, err := plan.shard(options)
	if err != nil {
		return 0, err
	}
	if len(options.Worker) == 0 {
		return 0, errors.New("a study needs a worker command")
	}
	s := &study{Options: options, warmUp: *cmp.Or(plan.WarmUp, new(1)), setting: currentSetting(options.Label), noted: map[string]bool{}}
	if s.Log == nil {
		s.Log = func(string) {}
	}
	runs, err = s.inspect(ctx, runs)
	if err != nil {
		return 0, err
	}
	if err := os.MkdirAll(filepath.Dir(s.Rows), 0o777); err != nil {
		return 0, err
	}
	if s.log, err = record.Open(s.Rows); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, s.log.Close()) }()
	if runs, err = s.pending(runs); err != nil {
		return 0, err
	}
	folder, tidy, err := s.workFolder()
	if err != nil {
		return 0, err
	}
	defer tidy()
	s.runner = trial.Runner{Worker: s.Worker, Folder: folder, Peers: s.peers(), Launcher: s.Launcher}
	return s.carryOut(ctx, runs)
}

// study is the state of a call of Run.
type study struct {
	Options
	warmUp  int
	setting record.Setting
	log     *record.Log
	runner  trial.Runner
	noted   map[string]bool
}

// note logs a note, the first time that it is given.
func (s *study) note(text string) {
	if text != "" && !s.noted[text] {
		s.noted[text] = true
		s.Log("note: " + text)
	}
}

// inspect takes fingerprints, and finds missing peers before any time is spent. It returns
// the runs without those that a peer has no build for. It fails if no graph can be found.
func (s *study) inspect(ctx context.Context, runs []run) ([]run, error) {
	for i := range runs {
		runs[i].input.Fingerprint, runs[i].unreadable = runs[i].source.Fingerprint()
		s.note(runs[i].task.Mode.Note)
	}
	if len(runs) > 0 && s.Shards == 0 && !slices.ContainsFunc(runs, func(r run) bool { return r.unreadable == nil }) {
		return nil, runs[0].unreadable
	}
	runs = s.withBuilds(runs)
	for _, alike := range summary.GroupBy(runs, func(r run) string { return fmt.Sprint(r.Mode, " ", r.Threads) }) {
		if err := s.peers().Probe(ctx, alike[0].task.Mode, alike[0].Threads); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(runs, func(r run) bool { return r.Ranks > 0 }) {
		return runs, trial.Launcher(s.Launcher).Probe()
	}
	return runs, nil
}

// withBuilds drops the runs on thread counts that a peer has no build for, if it has one for another.
func (s *study) withBuilds(runs []run) []run {
	built := map[string]bool{}
	for _, r := range runs {
		built[r.Mode] = built[r.Mode] || !s.peers().LacksBuild(r.task.Mode, r.Threads)
	}
	return slices.DeleteFunc(runs, func(r run) bool {
		lacking := built[r.Mode] && s.peers().LacksBuild(r.task.Mode, r.Threads)
		if lacking {
			s.note(fmt.Sprintf("%s has no build for {threads} = %d, so those runs are left out", r.Mode, r.Threads))
		}
		return lacking
	})
}

// pending drops the runs that the rows hold already from this origin.
func (s *study) pending(runs []run) ([]run, error) {
	rows, finished := slices.Clone(s.log.Rows), map[record.Key]bool{}
	for _, row := range rows {
		if row.Origin() != s.setting.Origin() {
			s.note(s.Rows + " has rows of another label, build or machine: they are kept apart, and settle no run")
		} else if row.Status != record.Failed {
			finished[row.Key] = true
		}
	}
	for _, r := range runs {
		rows = append(rows, record.Row{Key: r.Key, Input: r.input})
	}
	if name := record.Clash(rows); name != "" {
		return nil, fmt.Errorf("%s has rows for another graph called %q, or for it read in another way: choose another output", s.Rows, name)
	}
	left := summary.Filter(runs, func(r run) bool { return !finished[r.Key] && !s.timedOut(r) })
	if len(left) < len(runs) {
		s.Log(fmt.Sprintf("resuming: %s settles %d of %d runs", s.Rows, len(runs)-len(left), len(runs)))
	}
	return left, nil
}

func (s *study) timedOut(r run) bool {
	return slices.ContainsFunc(s.log.Rows, func(row record.Row) bool {
		return row.Status == record.TimedOut && row.Config == r.Config && row.Origin() == s.setting.Origin()
	})
}

func (s *study) workFolder() (folder string, tidy func(), err error) {
	if s.Work != "" {
		return s.Work, func() {}, os.MkdirAll(s.Work, 0o777)
	}
	folder = s.Rows + ".work" // a fixed name, so that what a killed study left is reused and then removed
	return folder, func() { _ = os.RemoveAll(folder) }, os.MkdirAll(folder, 0o777)
}

// graph is a prepared graph, or why it could not be prepared.
type graph struct {
	trial.Prepared
	fault error
}

func (s *study) carryOut(ctx context.Context, runs []run) (failed int, err error) {
	graphs := map[string]graph{}
	for i, r := range runs {
		if s.timedOut(r) {
			continue
		}
		g, met := graphs[r.Graph]
		if !met {
			g.Prepared, g.fault = s.prepare(ctx, summary.Filter(runs, func(other run) bool { return other.Graph == r.Graph }))
			graphs[r.Graph] = g
		}
		row, err := s.measure(ctx, r, g)
		if err != nil {
			return failed, err
		}
		if err := s.log.Append(row); err != nil {
			return failed, err
		}
		if row.Status == record.Failed {
			failed++
		}
		s.note(row.Note)
		if g.fault == nil {
			s.Log(fmt.Sprintf("[%d/%d] %s", i+1, len(runs), describe(row)))
		} else if !met {
			s.Log(fmt.Sprintf("passing over %s: %v", r.Graph, g.fault))
		}
	}
	return failed, nil
}

// prepare converts the graph of some runs, and warms the machine up on it. Each run is a new
// process, so only the machine needs warming, and the default mode on all cores does that for every mode.
func (s *study) prepare(ctx context.Context, runs []run) (trial.Prepared, error) {
	r := runs[0]
	if r.unreadable != nil {
		return trial.Prepared{}, r.unreadable
	}
	s.Log("preparing " + r.Graph)
	var forms trial.Forms
	for _, r := range runs {
		forms.Add(r.task.Mode)
	}
	prepared, err := s.runner.Prepare(ctx, r.source, forms)
	for _, note := range prepared.Notes {
		s.Log("note: " + note)
	}
	r.Mode, r.task.Mode, r.Threads, r.Ranks, r.Metered = "default", trial.Mode{}, s.setting.Cores, 0, false
	for i := 0; i < s.warmUp && err == nil; i++ {
		_, err = s.measure(ctx, r, graph{Prepared: prepared})
	}
	return prepared, err
}

func (s *study) measure(ctx context.Context, r run, g graph) (record.Row, error) {
	row := record.Row{Key: r.Key, Input: r.input, Setting: s.setting}
	row.Vertices, row.Edges, row.Mixing = g.Vertices, g.Edges, g.Mixing
	row.Peer, row.PeerVersion = r.task.Mode.Peer, trial.LinkedVersion(r.task.Mode)
	row.Oversubscribed = r.Threads > row.Cores || r.Workers() > row.Cores*allottedNodes()
	row.Started = time.Now().UTC().Format(time.RFC3339)
	if g.fault != nil {
		row.Status, row.Error = record.Failed, g.fault.Error()
		return row, ctx.Err()
	}
	err := s.runner.Run(ctx, &row, r.task, g.Prepared)
	return row, err
}

func describe(row record.Row) string {
	c := summary.Cell{Config: row.Config}
	what := fmt.Sprintf("%s, %s, seed %d", c.Case(), c.Solver(), row.Seed)
	switch {
	case row.Metered:
		what += ", metered"
	case row.Oversubscribed:
		what += ", oversubscribed"
	}
	if row.Status != record.Done {
		return fmt.Sprintf("%s: %s: %s", what, row.Status, row.Error)
	}
	return fmt.Sprintf("%s: %s s, modularity %.4f", what, summary.Brief(row.Seconds), summary.Known(row.Modularity))
}
