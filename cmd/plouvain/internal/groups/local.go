package groups

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/engine/local"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/partition"
)

func localCommand() *cli.Command {
	return &cli.Command{
		Name:      "local",
		Usage:     "find the community around a vertex or a set of seeds",
		UsageText: "plouvain local GRAPH --from NAME [--from NAME...] | --from-file FILE [-o FILE] [FLAG...]",
		Description: `Writes a row for each member of each query's community; the queries count from 0.
All --from together are one query. Weights count, and direction does not.

Examples:
  plouvain local examples/foods.csv --from tomato
  plouvain local graph.plv --from 17 --from 42
  plouvain local graph.plv --from-file seeds.txt --lines`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Name: "from", Usage: "start from the vertex `NAME`; repeat it for a set of seeds", KeepSpace: true},
			cli.InputFlag("from-file", "answer a query for each line of `FILE`, which names its seeds"),
			&cli.IntFlag{Name: "max-size", Usage: "put at most `N` vertices in a community", Value: local.DefaultMaxSize},
		}, coverFlags()...),
		Action: runLocal,
	}
}

func runLocal(c *cli.Context) error {
	if c.IsSet("from") == c.IsSet("from-file") {
		return cli.Usagef("local needs either --from NAME or --from-file FILE")
	}
	if err := cli.RequirePositive(c, "max-size"); err != nil {
		return err
	}
	run, err := startCoverRun(c, "local")
	if err != nil {
		return err
	}
	queries, err := readQueries(c, run.graph)
	if err != nil {
		return err
	}
	finder, err := local.NewFinder(c.Context, run.graph, local.Options{MaxSize: c.Int("max-size"), Threads: cli.Threads(c)})
	if err != nil {
		return err
	}
	run.summary.Seconds.Read += time.Since(run.searchStarted).Seconds()
	run.searchStarted = time.Now()
	cli.Progress(c, "answering %s", cli.Counted(len(queries), "query", "queries"))
	cover, err := finder.Communities(c.Context, queries...)
	if err != nil {
		return err
	}
	return run.write(cover)
}

func readQueries(c *cli.Context, g *csr.Graph) ([][]uint32, error) {
	find := partition.VertexFinder(g)
	seedsOf := func(names []string) (seeds []uint32, err error) {
		for _, name := range names {
			v, known := find(name)
			if !known {
				return nil, fmt.Errorf("the graph has no vertex %s", table.Quote(name))
			}
			seeds = append(seeds, uint32(v))
		}
		return seeds, nil
	}
	if c.IsSet("from-file") {
		return cli.ReadInput(c, c.String("from-file"), func(file *os.File, name string) ([][]uint32, error) {
			return readQueryFile(c, file, name, seedsOf)
		})
	}
	seeds, err := seedsOf(c.StringSlice("from"))
	return [][]uint32{seeds}, err
}

func readQueryFile(c *cli.Context, file io.Reader, name string, seedsOf func(names []string) ([]uint32, error)) (queries [][]uint32, err error) {
	input, err := table.NewInput(c.Context, file, name)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	if _, err := input.DecodedSample(c.String("encoding")); err != nil {
		return nil, err
	}
	rows, err := table.NewReader(c.Context, input, name, func([]string) bool { return true }) // no row is a title
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for {
		names, err := rows.Next()
		switch {
		case errors.Is(err, io.EOF) && queries == nil:
			return nil, fmt.Errorf("%s: it names no vertex", name)
		case errors.Is(err, io.EOF):
			return queries, nil
		case err != nil:
			return nil, err
		}
		if names = slices.DeleteFunc(names, func(name string) bool { return name == "" }); len(names) == 0 {
			continue
		}
		// A line is first tried as one name, which may hold what looks like a separator.
		seeds, err := seedsOf([]string{strings.TrimSpace(rows.Text())})
		if err != nil {
			if seeds, err = seedsOf(names); err != nil {
				return nil, rows.Errorf("%v", err)
			}
		}
		queries = append(queries, seeds)
	}
}
