package detect

// Given many graphs, detect writes a partition of each and one table of results
// into a folder. The table also tells a later run which graphs are done.

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

// smallFileBytes is about 300,000 edges of text. Up to there a search keeps few
// threads busy, and a graph for each core takes little memory.
const smallFileBytes = 4 << 20

// singleGraphFlags name a file that belongs to one graph.
var singleGraphFlags = []string{"summary", "meta-graph", "dendrogram", "initial", "fixed", "changes", "per-group"}

// batch is one run of detect on many graphs.
type batch struct {
	c        *cli.Context
	plan     detectPlan
	settings string // the flags that decide the results
	graphs   []batchGraph
	table    resultTable

	doneBefore          int
	begun, done, failed atomic.Int64
}

// isBatch also holds for one graph, as a pattern may match, if the flags are those of a batch.
func isBatch(c *cli.Context) bool {
	output := c.String("output")
	return c.NArg() > 1 || c.NArg() == 1 && (c.IsSet("jobs") || output != "" && os.IsPathSeparator(output[len(output)-1]))
}

func checkBatchFlags(c *cli.Context) error {
	folder := c.String("output")
	switch {
	case (folder == "" || folder == outfile.Standard) && c.NArg() > 1:
		return cli.Usagef("unexpected argument %q; an output needs -o FILE, and several graphs need -o FOLDER", c.Args().Get(1))
	case folder == "" || folder == outfile.Standard:
		return cli.Usagef("--jobs is for several graphs, and needs -o FOLDER")
	case slices.Contains(c.Args().Slice(), outfile.Standard):
		return cli.Usagef("with -o FOLDER each graph needs a name, so none can come from standard input")
	}
	_, err := os.Stat(folder)
	if err != nil && slices.Contains(partitionFormats, strings.TrimPrefix(outfile.Extension(folder), ".")) {
		return cli.Usagef("with several graphs -o names a folder, not a file such as %s; --to chooses the format", folder)
	}
	for _, name := range singleGraphFlags {
		if c.IsSet(name) {
			return cli.Usagef("--%s is for one graph; with -o FOLDER each gets a partition, and a row in %s", name, tableName)
		}
	}
	return cli.RequirePositive(c, "jobs")
}

func runBatch(c *cli.Context) error {
	b, err := planBatch(c)
	if err != nil {
		return err
	}
	pending, err := b.prepareFolder()
	if err != nil {
		return err
	}
	cli.OutliveInterruption(c)
	cli.HeedWarnings(c)
	if err := cmp.Or(b.searchAll(pending), b.table.rewrite(c, b.graphs)); err != nil {
		return err
	}
	return b.conclude()
}

func planBatch(c *cli.Context) (b *batch, err error) {
	if err := checkBatchFlags(c); err != nil {
		return nil, err
	}
	b = &batch{c: c, settings: settingsOf(c), table: resultTable{path: filepath.Join(c.String("output"), tableName)}}
	if b.plan, err = planSearch(c); err != nil {
		return nil, err
	}
	b.graphs, err = nameGraphs(c.Args().Slice(), c.String("output"), "."+cmp.Or(c.String("to"), "tsv"))
	return b, err
}

// prepareFolder checks that nothing would be lost, makes the folder and its table,
// and returns the graphs that are not yet done.
func (b *batch) prepareFolder() (pending []batchGraph, err error) {
	outputs := []string{b.table.path}
	for _, graph := range b.graphs {
		outputs = append(outputs, graph.output)
	}
	if err := cli.ProtectInputs(outputs, b.c.Args().Slice()); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(b.c.String("output"), 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the folder of -o: %w", err)
	}
	rows, err := b.table.read()
	if err != nil {
		return nil, err
	}
	earlier, outdated := make(map[string]resultRow), 0
	for _, row := range rows {
		earlier[row["graph"]] = row
	}
	for _, graph := range b.graphs {
		row := earlier[graph.name]
		_, missing := os.Stat(graph.output)
		switch {
		case row["status"] != statusDone || missing != nil:
		case areDifferentFiles(row["input"], graph.input):
			return nil, fmt.Errorf("cannot write %s for %s: it holds the result of %s; choose another folder", graph.output, graph.input, row["input"])
		case row.describes(graph, b.settings):
			b.doneBefore++
			continue
		default:
			outdated++
		}
		pending = append(pending, graph)
	}
	if outdated > 0 {
		cli.Note(b.c, "%s again, because the flags or the input have changed", cli.Counted(outdated, "graph is searched", "graphs are searched"))
	}
	return pending, b.table.rewrite(b.c, b.graphs)
}

// areDifferentFiles is false if either is gone, as when the inputs have moved.
func areDifferentFiles(path, other string) bool {
	info, err := os.Stat(path)
	otherInfo, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && !os.SameFile(info, otherInfo)
}

// searchAll takes the small graphs side by side, and then the others one at a time.
func (b *batch) searchAll(pending []batchGraph) error {
	var small, large []batchGraph
	for _, graph := range pending {
		if graph.small {
			small = append(small, graph)
		} else {
			large = append(large, graph)
		}
	}
	if err := b.searchSideBySide(small, cmp.Or(b.c.Int("jobs"), cli.Threads(b.c))); err != nil {
		return err
	}
	return b.searchSideBySide(large, 1)
}

// searchSideBySide shares the threads among so many graphs at a time. Its error is
// that of the table: a graph's own is in its row.
func (b *batch) searchSideBySide(graphs []batchGraph, jobs int) error {
	jobs = max(min(jobs, len(graphs)), 1)
	threads := max(cli.Threads(b.c)/jobs, 1)
	group, ctx := errgroup.WithContext(b.c.Context)
	group.SetLimit(jobs)
	for _, graph := range graphs {
		group.Go(func() error {
			if ctx.Err() != nil {
				return nil //nolint:nilerr // the graph is left for a later run
			}
			return b.search(graph, threads)
		})
	}
	return group.Wait()
}

// search writes the partition of one graph, and adds its row to the table.
func (b *batch) search(graph batchGraph, threads int) error {
	row, started := newRow(graph, b.settings), time.Now()
	stage := fmt.Sprintf("graph %d of %d, %s", int(b.begun.Add(1))+b.doneBefore, len(b.graphs), graph.input)
	task := cli.Task{Name: graph.input, Stage: stage, Threads: threads}
	err := task.Run(b.c, func(c *cli.Context) (err error) {
		d := &detection{c: c, detectPlan: b.plan, tabulated: true}
		d.graphPath = graph.input
		if d.files.partition, err = cli.CreateOutput(c, graph.output); err != nil {
			return err
		}
		if err := d.run(); err != nil {
			return err
		}
		row.setResult(d)
		return nil
	})
	switch {
	case err != nil && b.c.Err() != nil:
		return nil //nolint:nilerr // interrupted without a result, so an earlier row still holds
	case err != nil:
		row["status"], row["error"] = statusFailed, strings.ReplaceAll(err.Error(), "\n", "; ")
		if !strings.HasPrefix(row["error"], graph.input) {
			row["error"] = graph.input + ": " + row["error"]
		}
		cli.Warn(b.c, "no result: %s", row["error"])
		b.failed.Add(1)
	case row["status"] == statusDone:
		b.done.Add(1)
	}
	row["started"], row["seconds"] = started.Format(time.RFC3339), fmt.Sprintf("%.6f", time.Since(started).Seconds())
	return b.table.add(row)
}

// conclude prints the closing line, and fails unless every graph is done.
func (b *batch) conclude() error {
	done, failed := int(b.done.Load()), int(b.failed.Load())
	cli.Say(b.c, "%s: %d searched, %d already done, %d failed; the results are in %s; total %.2fs",
		cli.Counted(len(b.graphs), "graph", "graphs"), done, b.doneBefore, failed, b.table.path, cli.Elapsed(b.c))
	switch {
	case done+b.doneBefore+failed < len(b.graphs):
		return b.c.Err()
	case failed > 0:
		return fmt.Errorf("%d of %s failed; see the column error of %s", failed, cli.Counted(len(b.graphs), "graph", "graphs"), b.table.path)
	}
	return nil
}
