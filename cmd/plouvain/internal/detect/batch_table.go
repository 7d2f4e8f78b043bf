package detect

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

const tableName = "summary.csv"

// The values of the column status.
const (
	statusDone        = "done"
	statusFailed      = "failed"
	statusInterrupted = "interrupted"
)

// tableColumns begins with the three by which a table of results is known.
var tableColumns = []string{
	"graph", "input", "status", "vertices", "edges", "communities", "modularity", "standard_modularity", "quality_value",
	"resolution", "method", "threads", "seed", "seconds", "started", "version", "flags", "input_bytes", "input_modified", "error",
}

// resultRow holds a graph's cells under their columns' names.
type resultRow map[string]string

func newRow(graph batchGraph, settings string) resultRow {
	row := resultRow{"graph": graph.name, "input": graph.input, "version": cli.Version(), "flags": settings}
	if !graph.modified.IsZero() {
		row["input_bytes"], row["input_modified"] = strconv.FormatInt(graph.bytes, 10), graph.modified.UTC().Format(time.RFC3339Nano)
	}
	return row
}

// describes reports whether the row is of this input as it is now, under these settings.
func (r resultRow) describes(graph batchGraph, settings string) bool {
	now := newRow(graph, settings)
	return r["flags"] == now["flags"] && r["input_bytes"] == now["input_bytes"] && r["input_modified"] == now["input_modified"]
}

// setResult takes the figures of the first resolution, as a summary does.
func (r resultRow) setResult(d *detection) {
	f := d.findings[0]
	r["status"], r["method"], r["seed"] = statusDone, d.method, strconv.FormatUint(cli.Seed(d.c), 10)
	if d.stopped != nil {
		r["status"] = statusInterrupted
	}
	for column, count := range map[string]int{
		"vertices": d.size.Vertices, "edges": d.size.Edges, "communities": f.Communities, "threads": cli.Threads(d.c),
	} {
		r[column] = strconv.Itoa(count)
	}
	for column, figure := range map[string]cli.Figure{
		"modularity": f.Modularity, "standard_modularity": f.StandardModularity, "quality_value": f.QualityValue,
		"resolution": cli.Figure(f.quality.Resolution),
	} {
		if !math.IsNaN(float64(figure)) {
			r[column] = strconv.FormatFloat(float64(figure), 'g', -1, 64)
		}
	}
}

// neutralFlags do not change what a batch writes, so a graph that is done stays done under others.
var neutralFlags = []string{"output", "jobs", "threads", "pin", "quiet", "cpuprofile", "trace"}

// settingsOf lists the other flags that were given, as "method=leiden seed=1".
func settingsOf(c *cli.Context) string {
	var settings []string
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if cli.AsksFor(c, name) && !slices.Contains(neutralFlags, name) {
			settings = append(settings, name+"="+c.String(name))
		}
	}
	slices.Sort(settings)
	return strings.Join(settings, " ")
}

// resultTable is the file of a batch's results. A row is appended as soon as its graph
// ends, so that a run that is killed loses none. A graph's last row is the one that holds.
type resultTable struct {
	path    string
	columns []string   // those in the file, and then any of tableColumns that it lacks
	mu      sync.Mutex // orders the rows that are added
}

// read returns the row that holds for each graph.
func (t *resultTable) read() (rows []resultRow, err error) {
	content, err := os.ReadFile(t.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, cli.CannotOpen(t.path, err)
	}
	if len(content) == 0 {
		t.columns = tableColumns
		return nil, nil
	}
	whole := content[:bytes.LastIndexByte(content, '\n')+1] // a crash may have cut the last row short
	records, err := csv.NewReader(bytes.NewReader(whole)).ReadAll()
	if err == nil && (len(records) == 0 || !strings.HasPrefix(strings.Join(records[0], ","), strings.Join(tableColumns[:3], ","))) {
		err = errors.New("it has other columns")
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a table of results that detect wrote (%w): move it away, or choose another folder", t.path, err)
	}
	t.columns = records[0]
	for _, column := range tableColumns {
		if !slices.Contains(t.columns, column) {
			t.columns = append(t.columns, column)
		}
	}
	seen := make(map[string]bool)
	for _, record := range slices.Backward(records[1:]) {
		row := make(resultRow, len(record))
		for i, cell := range record {
			row[t.columns[i]] = cell
		}
		if !seen[row["graph"]] {
			seen[row["graph"]], rows = true, append(rows, row)
		}
	}
	slices.Reverse(rows)
	return rows, nil
}

// rewrite leaves one row for each graph: those of earlier runs, and then those of graphs in their order.
func (t *resultTable) rewrite(c *cli.Context, graphs []batchGraph) error {
	rows, err := t.read()
	if err != nil {
		return err
	}
	places := make(map[string]int)
	for i, graph := range graphs {
		places[graph.name] = i + 1
	}
	slices.SortStableFunc(rows, func(a, b resultRow) int { return places[a["graph"]] - places[b["graph"]] })
	records := [][]string{t.columns}
	for _, row := range rows {
		records = append(records, t.record(row))
	}
	return new(cli.Task).Run(c, func(c *cli.Context) error { // a task may write a file that an earlier one wrote
		out, err := cli.CreateOutput(c, t.path)
		if err != nil {
			return err
		}
		return out.Fill(func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) })
	})
}

// add appends a row. Any goroutine may call it.
func (t *resultTable) add(row resultRow) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	file, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		err = cmp.Or(csv.NewWriter(file).WriteAll([][]string{t.record(row)}), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot add to the table of results: %w", err)
	}
	return nil
}

func (t *resultTable) record(row resultRow) []string {
	cells := make([]string, len(t.columns))
	for i, column := range t.columns {
		cells[i] = row[column]
	}
	return cells
}
