package groups

import (
	"fmt"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/projection"
	"github.com/plouvain/plouvain/internal/files/records"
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
			cli.OutputFlag("write the suggestions to `FILE` (.csv, .json, .parquet, .npy, or else TSV) instead of stdout"),
			cli.SummaryFlag(),
			&cli.IntFlag{Name: "top", Usage: "suggest at most `N` items to a user", Value: projection.DefaultTop},
			&cli.IntFlag{
				Name: "neighbours", Aliases: []string{"neighbors"}, Usage: "let the `K` most similar users vote",
				Value: projection.DefaultNeighbours,
			},
			cli.InputFlag("social", "let friends vote too, from the undirected `GRAPH` of users; the reading flags do not apply to it"),
			cli.FormulaGuardFlag(),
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
	if err := cli.RequirePositive(c, "top", "neighbours"); err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, paths[0])
	out, summary := outputs.Rows(), outputs.Flag("summary")
	if outputs.Err != nil {
		return outputs.Err
	}

	s := recommendSummary{Top: c.Int("top"), Neighbours: c.Int("neighbours"), Threads: cli.Threads(c), Version: cli.Version()}
	lists, err := s.recommend(c, paths[0])
	if err != nil {
		return err
	}
	cli.EndProgress(c)
	if err := cli.Timed(&s.Seconds.Write, func() error { return fillSuggestions(c, out, lists) }); err != nil {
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
	cli.NoteOfInput(c, path, info.Notes)
	for _, text := range info.Warnings {
		cli.Warn(c, "%s: %s", cli.InputName(path), text)
	}
	return g, err
}

func fillSuggestions(c *cli.Context, out *cli.Output, lists []projection.Recommendation) error {
	var users []int
	var items []*projection.Item
	for user, list := range lists {
		for i := range list.Items {
			users, items = append(users, user), append(items, &list.Items[i])
		}
	}
	return out.FillTable(c, len(items), []records.Column{
		records.Texts("vertex", len(items), func(dst []byte, i int) []byte { return append(dst, lists[users[i]].User...) }),
		records.Texts("item", len(items), func(dst []byte, i int) []byte { return append(dst, items[i].Name...) }),
		records.Floats("score", func(i int) float64 { return items[i].Score }),
	})
}
