package groups

import (
	"io"
	"slices"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
)

// coverFlags are the flags of a command that writes a cover, the graph's among them.
func coverFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		cli.OutputFlag("write the groups to `FILE` (.csv, .json, .parquet, .npy, or else TSV) instead of stdout"),
		cli.SwitchFlag("lines", "write one group a line, instead of a row for each membership"),
		cli.SummaryFlag(),
		cli.FormulaGuardFlag(),
		cli.SeedFlag(),
	}, cli.GraphFlags())
}

// coverRun is one run of a command that writes a cover: startCoverRun, then
// write or stream.
type coverRun struct {
	c                  *cli.Context
	graph              *csr.Graph
	cover, summaryFile *cli.Output
	summary            coverSummary
	searchStarted      time.Time
}

// coverSummary is what --summary writes.
type coverSummary struct {
	Vertices    int `json:"vertices"`
	Edges       int `json:"edges"`
	Communities int `json:"communities"`
	cli.OverlapSummary
	MaxSize      int         `json:"max_size"`
	Method       string      `json:"method"`
	K            int         `json:"k,omitempty"`
	Threads      int         `json:"threads"`
	Seed         uint64      `json:"seed"`
	Version      string      `json:"version"`
	PeakRSSBytes int64       `json:"peak_rss_bytes"`
	Seconds      cli.Seconds `json:"seconds"`
}

// startCoverRun creates the outputs and reads the command's GRAPH.
func startCoverRun(c *cli.Context, method string) (*coverRun, error) {
	paths, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return nil, err
	}
	if format := cli.FormatOf(c, "output"); c.Bool("lines") && (format == partition.NPY || format == partition.Parquet) {
		return nil, cli.Usagef("--lines needs a text file: TSV, CSV or JSON")
	}
	r := &coverRun{c: c, summary: coverSummary{Method: method, Threads: cli.Threads(c), Seed: cli.Seed(c), Version: cli.Version()}}
	outputs := cli.NewOutputs(c, paths[0])
	r.cover, r.summaryFile = outputs.Rows(), outputs.Flag("summary")
	if outputs.Err != nil {
		return nil, outputs.Err
	}
	started := time.Now()
	if r.graph, err = cli.LoadGraph(c, paths[0]); err != nil {
		return nil, err
	}
	r.summary.Vertices, r.summary.Edges = r.graph.Vertices(), r.graph.Edges()
	r.summary.Seconds.Read, r.searchStarted = time.Since(started).Seconds(), time.Now()
	cli.Progress(c, "%s", method)
	return r, nil
}

// write writes a finished cover, the summary and the closing line.
func (r *coverRun) write(cover partition.Cover) error {
	r.summary.Seconds.Detect = time.Since(r.searchStarted).Seconds()
	return r.finish(&r.summary.Seconds.Write, func(add func([]uint32) error) error {
		for _, members := range cover {
			if err := add(members); err != nil {
				return err
			}
		}
		return nil
	})
}

// stream is write for a search that hands over its groups one at a time. The
// time to write them counts as the search's.
func (r *coverRun) stream(search func(add func(members []uint32) error) error) error {
	return r.finish(&r.summary.Seconds.Detect, search)
}

func (r *coverRun) finish(seconds *float64, groups func(add func([]uint32) error) error) error {
	if r.cover.OnScreen() {
		cli.EndProgress(r.c)
	}
	err := cli.Timed(seconds, func() error {
		return r.cover.FillRows(r.c, r.cover.TableFormat(), func(w io.Writer, options partition.WriteOptions) (int, error) {
			return r.writeGroups(w, options, groups)
		})
	})
	if err != nil {
		return err
	}
	s := &r.summary
	s.PeakRSSBytes, s.Seconds.Total = cli.PeakRSS(), cli.Elapsed(r.c)
	if err := r.summaryFile.FillJSON(s); err != nil {
		return err
	}
	cli.Say(r.c, "%s, the largest of %s; %d of %d vertices are in a group, %d in several",
		cli.Counted(s.Communities, "group", "groups"), cli.Counted(s.MaxSize, "vertex", "vertices"), s.Covered, s.Vertices, s.Overlapping)
	cli.SayTimes(r.c, s.Method, s.Seconds)
	return nil
}

// groupsPerProgress keeps the progress line's cost out of a stream of small groups.
const groupsPerProgress = 1 << 12

func (r *coverRun) writeGroups(w io.Writer, options partition.WriteOptions, groups func(add func([]uint32) error) error) (guarded int, err error) {
	writer, err := partition.NewCoverWriter(w, r.graph, partition.CoverWriteOptions{
		Format: options.Format, Lines: r.c.Bool("lines"), NoFormulaGuard: options.NoFormulaGuard,
	})
	if err != nil {
		return 0, err
	}
	s, seen := &r.summary, make([]uint8, r.graph.Vertices())
	err = groups(func(members []uint32) error {
		s.Communities, s.MaxSize = s.Communities+1, max(s.MaxSize, len(members))
		s.Count(members, seen)
		if s.Communities%groupsPerProgress == 0 {
			if !r.cover.OnScreen() {
				cli.Progress(r.c, "%s: %d groups written", s.Method, s.Communities)
			}
			if err := r.c.Err(); err != nil {
				return err
			}
		}
		return writer.Add(members)
	})
	if err != nil {
		return 0, err
	}
	return writer.Finish()
}
