package trial

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/experiments/internal/record"
	"github.com/plouvain/plouvain/partition"
)

// request is what a worker process reads: one of its fields is set.
type request struct {
	Prepare *preparation
	Detect  *job
	Score   *job
}

// job is one run on a prepared graph.
type job struct {
	record.Key
	Graph  Prepared
	Labels string // the file that passes the partition from the run to its scoring
	// Named is true if Labels is a partition file, and false if it has only a community a line.
	Named bool

	timeout time.Duration // of each process of the run; only the parent knows it
}

// Serve is the worker process: it reads a request and writes the answer, as JSON.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var r request
	if err := json.NewDecoder(in).Decode(&r); err != nil {
		return fmt.Errorf("reading the request: %w", err)
	}
	switch {
	case r.Prepare != nil:
		return answer(ctx, out, r.Prepare.run)
	case r.Detect != nil:
		return answer(ctx, out, r.Detect.detect)
	case r.Score != nil:
		return answer(ctx, out, r.Score.score)
	}
	return errors.New("the request is empty")
}

func answer[T any](ctx context.Context, out io.Writer, step func(context.Context) (T, error)) error {
	value, err := step(ctx)
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(value)
}

// loadGraph verifies the whole file, so a run does not pay for its page faults.
func loadGraph(ctx context.Context, path string, threads int) (*csr.Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	g, err := csr.ReadPLV(ctx, file, threads)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return g, nil
}

// writeLabels writes a community a line, as peers do.
func writeLabels(w io.Writer, vertices int, community func(v int) int) error {
	out := bufio.NewWriter(w)
	for v := range vertices {
		// Flush reports the first error.
		_, _ = out.Write(append(strconv.AppendInt(out.AvailableBuffer(), int64(community(v)), 10), '\n'))
	}
	return out.Flush()
}

func readLabels(path string, vertices int) (partition.Partition, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	p := make(partition.Partition, 0, vertices)
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		label, err := strconv.ParseUint(string(bytes.TrimSpace(lines.Bytes())), 10, 32)
		if err != nil {
			return nil, fmt.Errorf("line %d of the labels is %q, not a community's number", len(p)+1, lines.Text())
		}
		p = append(p, uint32(label))
	}
	if lines.Err() == nil && len(p) != vertices {
		return nil, fmt.Errorf("%d labels for %d vertices", len(p), vertices)
	}
	if p.Count() > vertices {
		p = partition.FromLabels(p)
	}
	return p, lines.Err()
}

func readPartition(ctx context.Context, path string, g *csr.Graph) (*partition.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return partition.Read(ctx, file, path, g, partition.ReadOptions{})
}

// makeOnce writes a file unless it exists. It appears whole, so shards can share a folder.
func makeOnce(path string, write func(io.Writer) error) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return record.WriteFile(path, write)
}
