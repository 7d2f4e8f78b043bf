package groups

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/projection"
	"github.com/plouvain/plouvain/internal/files/table"
	"github.com/plouvain/plouvain/partition"
)

func recommendCommand() *cli.Command {
	return &cli.Command{
		Name:      "recommend",
		Usage:     "suggest to each user the items of similar users, and of friends",
		UsageText: "plouvain recommend GRAPH [-o FILE] [FLAG...]",
		Description: `GRAPH joins users, the sources, to items, the targets. Writes the columns vertex,
item and score, with each user's best item first and none that they already have.

Examples:
  plouvain recommend ratings.csv --top 5 -o suggestions.tsv
  plouvain recommend ratings.csv --weight rating --social friends.txt`,
		Flags: append([]cli.Flag{
			cli.OutputFlag("write the suggestions to `FILE` (.csv, .json, or else TSV) instead of stdout"),
			cli.SummaryFlag(),
			&cli.IntFlag{Name: "top", Usage: "suggest at most `N` items to a user", Value: projection.DefaultTop},
			&cli.IntFlag{
				Name: "neighbours", Aliases: []string{"neighbors"}, Usage: "let the `K` most similar users vote",
				Value: projection.DefaultNeighbours,
			},
			cli.FileFlag("social", "let friends vote too, from the undirected `GRAPH` of users; the reading flags do not apply to it"),
			cli.SwitchFlag("no-formula-guard", "in CSV, put no apostrophe before names that look like formulas"),
			cli.SeedFlag(),
		}, cli.GraphFlags()...),
		Action: runRecommend,
	}
}

// recommendSummary is what --summary writes.
type recommendSummary struct {
	Users           int         `json:"users"`
	Served          int         `json:"served"` // users with at least one suggestion
	Recommendations int         `json:"recommendations"`
	Top             int         `json:"top"`
	Neighbours      int         `json:"neighbours"`
	Threads         int         `json:"threads"`
	Version         string      `json:"version"`
	PeakRSSBytes    int64       `json:"peak_rss_bytes"`
	Seconds         cli.Seconds `json:"seconds"`
}

func runRecommend(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return err
	}
	inputs := []string{paths[0], c.String("social")}
	if err := cmp.Or(cli.RequirePositive(c, "top", "neighbours"), cli.RequireText(c, "output"), cli.CheckInputs(inputs...)); err != nil {
		return err
	}
	out, err := cli.CreateRowOutput(c, inputs...)
	if err != nil {
		return err
	}
	summary, err := cli.CreateOutput(c, c.String("summary"), inputs...)
	if err != nil {
		return err
	}

	s := recommendSummary{Top: c.Int("top"), Neighbours: c.Int("neighbours"), Threads: cli.Threads(c), Version: cli.Version()}
	lists, err := s.recommend(c, paths[0])
	if err != nil {
		return err
	}
	cli.EndProgress(c)
	err = cli.Timed(&s.Seconds.Write, func() error {
		return out.Fill(func(w io.Writer) error { return writeRecommendations(c, w, lists) })
	})
	if err != nil {
		return err
	}
	for _, list := range lists {
		s.Users, s.Served, s.Recommendations = s.Users+1, s.Served+min(1, len(list.Items)), s.Recommendations+len(list.Items)
	}
	s.PeakRSSBytes, s.Seconds.Total = cli.PeakRSS(), cli.Elapsed(c)
	cli.Say(c, "%s for %d of %s", cli.Counted(s.Recommendations, "suggestion", "suggestions"), s.Served, cli.Counted(s.Users, "user", "users"))
	cli.SayTimes(c, "cosine", s.Seconds)
	return summary.FillJSON(s)
}

// recommend reads the graphs and finds the suggestions, and records both times.
func (s *recommendSummary) recommend(c *cli.Context, path string) ([]projection.Recommendation, error) {
	started := time.Now()
	g, err := loadTwoSides(c, path)
	if err != nil {
		return nil, err
	}
	if isOneMode(g) {
		return nil, fmt.Errorf("%s: cannot tell users from items, as every edge goes both ways; %s", cli.InputName(path), sidesHint)
	}
	options := projection.RecommendOptions{
		Top: s.Top, Neighbours: s.Neighbours, Threads: s.Threads,
		Progress: func(done, total int) { cli.Progress(c, "recommending: %d of %d users", done, total) },
	}
	if c.String("social") != "" {
		if options.Social, err = loadFriends(c, c.String("social")); err != nil {
			return nil, err
		}
	}
	s.Seconds.Read, started = time.Since(started).Seconds(), time.Now()
	defer func() { s.Seconds.Detect = time.Since(started).Seconds() }()
	if err := warnOfPopularItems(c, g, projection.Options{Top: s.Neighbours, Threads: s.Threads}); err != nil {
		return nil, err
	}
	return projection.Recommend(c.Context, g, options)
}

// loadFriends reads --social. The graph flags describe the other file, so it takes none.
func loadFriends(c *cli.Context, path string) (*csr.Graph, error) {
	g, info, err := cli.ReadGraph(c, path, graphio.Options{Threads: cli.Threads(c)})
	for _, text := range info.Notes {
		cli.Note(c, "%s: %s", cli.InputName(path), text)
	}
	for _, text := range info.Warnings {
		cli.Warn(c, "%s: %s", cli.InputName(path), text)
	}
	return g, err
}

// suggestion is a row of the output in JSON.
type suggestion struct {
	Vertex string  `json:"vertex"`
	Item   string  `json:"item"`
	Score  float64 `json:"score"`
}

func writeRecommendations(c *cli.Context, w io.Writer, lists []projection.Recommendation) error {
	format := cli.OutputFormat(c)
	rows := suggestionRows{
		style: table.CellStyle{CSV: format == partition.CSV, Guard: format == partition.CSV && !c.Bool("no-formula-guard")},
	}
	head, appendRow, tail := "vertex\titem\tscore", rows.appendCells, "\n"
	switch format {
	case partition.CSV:
		head = "vertex,item,score"
	case partition.JSON:
		head, appendRow, tail = "[", rows.appendObject, "\n]\n"
	}
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	_, _ = out.WriteString(head)
	for _, list := range lists {
		if err := c.Err(); err != nil {
			return err
		}
		for _, item := range list.Items {
			_, _ = out.Write(appendRow(out.AvailableBuffer(), suggestion{list.User, item.Name, item.Score}))
		}
	}
	_, _ = out.WriteString(tail)
	cli.NoteGuarded(c, rows.guarded)
	return out.Flush()
}

// suggestionRows formats rows, each after the line break that ends the one before.
type suggestionRows struct {
	style            table.CellStyle
	objects, guarded int
}

func (r *suggestionRows) appendCells(row []byte, s suggestion) []byte {
	separator := byte('\t')
	if r.style.CSV {
		separator = ','
	}
	row = append(row, '\n')
	for _, name := range [...]string{s.Vertex, s.Item} {
		var guarded bool
		if row, guarded = r.style.Append(row, []byte(name), false); guarded {
			r.guarded++
		}
		row = append(row, separator)
	}
	return strconv.AppendFloat(row, s.Score, 'g', -1, 64)
}

func (r *suggestionRows) appendObject(row []byte, s suggestion) []byte {
	if r.objects++; r.objects > 1 {
		row = append(row, ',')
	}
	object, _ := json.Marshal(s) // it fails only on a score that is not finite, and all are
	return append(append(row, '\n'), object...)
}
