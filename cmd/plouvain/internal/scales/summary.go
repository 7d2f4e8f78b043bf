package scales

import (
	"fmt"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

// summary is the file that --summary names.
type summary struct {
	Vertices     int            `json:"vertices"`
	Edges        int            `json:"edges"`
	Directed     bool           `json:"directed"`
	Weighted     bool           `json:"weighted"`
	Scales       []scaleSummary `json:"scales"`
	Suggested    int            `json:"suggested"` // an index into Scales
	Structured   bool           `json:"structured"`
	Searches     int            `json:"searches"`
	FullSearches int            `json:"full_searches"`
	Method       string         `json:"method"`
	Threads      int            `json:"threads"`
	Seed         uint64         `json:"seed"`
	Version      string         `json:"version"`
	Input        string         `json:"input"`
	Command      string         `json:"command"`
	Started      string         `json:"started"`
	PeakRSSBytes int64          `json:"peak_rss_bytes"`
	Seconds      cli.Seconds    `json:"seconds"`
}

type scaleSummary struct {
	From               float64    `json:"from"`
	To                 float64    `json:"to"`
	Communities        int        `json:"communities"`
	Column             string     `json:"column"`
	StandardModularity cli.Figure `json:"standard_modularity"`
	Estimate           cli.Figure `json:"estimate"`
}

// report writes the summary, and on stderr the table of scales and any doubt about the suggestion.
func (r *run) report() error {
	c, g, found := r.c, r.graph, r.scales
	r.seconds.Total = cli.Elapsed(c)
	s := summary{
		Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed(), Weighted: g.Weighted(),
		Suggested: found.Suggested, Structured: found.Structured, Searches: found.Searches, FullSearches: found.FullSearches,
		Method: r.options.Engine.Method.String(), Threads: cli.Threads(c), Seed: cli.Seed(c), Version: cli.Version(),
		Input: r.graphPath, Command: cli.CommandLine(c), Started: cli.Started(c).Format(time.RFC3339),
		PeakRSSBytes: cli.PeakRSS(), Seconds: r.seconds,
	}
	for i, one := range found.All {
		s.Scales = append(s.Scales, scaleSummary{
			one.From, one.To, one.Communities.Count(), columnName(i), cli.Figure(one.Modularity), cli.Figure(one.Estimate),
		})
	}
	if err := r.summary.FillJSON(s); err != nil {
		return err
	}
	suggested := s.Scales[s.Suggested]
	cli.Say(c, "%s", s.table())
	switch estimate := float64(suggested.Estimate); {
	case !s.Structured:
		cli.Warn(c, "the graph shows no structure in this range: no partition fits its edges better than chance allows, so the suggestion means little")
	case estimate < s.Scales[0].From || estimate > s.Scales[len(s.Scales)-1].To:
		cli.Warn(c, "the suggested communities point to resolution %s, so a better scale may lie outside --range", brief(estimate))
	}
	cli.Say(c, "%s; suggested: %s, with %s from resolution %s to %s", cli.Counted(len(s.Scales), "scale", "scales"),
		suggested.Column, cli.Counted(suggested.Communities, "community", "communities"), brief(suggested.From), brief(suggested.To))
	cli.SayTimes(c, s.Method, s.Seconds)
	return nil
}

func (s summary) table() string {
	lines := []string{"column\tfrom\tto\tcommunities\tmodularity"}
	for _, one := range s.Scales {
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%d\t%s", one.Column, brief(one.From), brief(one.To), one.Communities, one.StandardModularity))
	}
	lines[1+s.Suggested] += "  suggested"
	return cli.Aligned(lines)
}

// brief prints a resolution with three significant digits, and with an exponent only if it is extreme.
func brief(resolution float64) string { return fmt.Sprint(cli.Rounded(resolution, 3)) }
