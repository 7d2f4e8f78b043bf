package detect

import (
	"fmt"
	"time"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/partition"
)

// detectSummary is the file that --summary names. With several resolutions its
// own figures are those of the first, and its seconds those of all.
type detectSummary struct {
	graphSize
	cli.NetworkSummary
	resolutionSummary
	Quality      string              `json:"quality"`
	Method       string              `json:"method"`
	Effort       string              `json:"effort"`
	Schedule     string              `json:"schedule"`
	Threads      int                 `json:"threads"`
	Seed         uint64              `json:"seed"`
	Consensus    int                 `json:"consensus,omitempty"`
	Auto         *estimateSummary    `json:"auto,omitempty"`
	Interrupted  bool                `json:"interrupted,omitempty"`
	Version      string              `json:"version"`
	Input        string              `json:"input"`
	Command      string              `json:"command"`
	Started      string              `json:"started"`
	Levels       []levelSummary      `json:"levels"`
	Resolutions  []resolutionSummary `json:"resolutions,omitempty"`
	PeakRSSBytes int64               `json:"peak_rss_bytes"`
	Seconds      cli.Seconds         `json:"seconds"`
	Phases       phaseSeconds        `json:"phases"`
	Distributed  *distributedSummary `json:"distributed,omitempty"`
}

type graphSize struct {
	Vertices int  `json:"vertices"`
	Edges    int  `json:"edges"`
	Directed bool `json:"directed"`
	Weighted bool `json:"weighted"`
}

type resolutionSummary struct {
	Resolution float64 `json:"resolution"`
	scores
}

// scores are recomputed from a partition, at the resolution of its run.
type scores struct {
	Communities int        `json:"communities"`
	Modularity  cli.Figure `json:"modularity"`
	// StandardModularity is at resolution 1, so that runs at different resolutions can be compared.
	StandardModularity cli.Figure  `json:"standard_modularity"`
	QualityValue       cli.Figure  `json:"quality_value"`
	MeanStability      *cli.Figure `json:"mean_stability,omitempty"`
	Indivisible        int         `json:"indivisible,omitempty"`
}

type levelSummary struct {
	Vertices    int        `json:"vertices"`
	Communities int        `json:"communities"`
	Modularity  cli.Figure `json:"modularity"`
	Sweeps      int        `json:"sweeps"`
	Seconds     float64    `json:"seconds"`
}

type phaseSeconds struct {
	Prepare  float64 `json:"prepare"`
	Move     float64 `json:"move"`
	Refine   float64 `json:"refine"`
	Contract float64 `json:"contract"`
	Descend  float64 `json:"descend"`
	Finish   float64 `json:"finish"`
}

func (s *phaseSeconds) add(p engine.Phases) {
	s.Prepare += p.Prepare.Seconds()
	s.Move += p.Move.Seconds()
	s.Refine += p.Refine.Seconds()
	s.Contract += p.Contract.Seconds()
	s.Descend += p.Descend.Seconds()
	s.Finish += p.Finish.Seconds()
}

// score works out what the outputs need beyond the communities, and no more.
func (d *detection) score() (err error) {
	cli.Progress(d.c, "scoring")
	for _, f := range d.findings {
		f.Communities = f.communities.Count()
		if f.labels == nil {
			if f.labels, err = d.start.Carry(f.communities); err != nil {
				return err
			}
		}
		if d.files.summary != nil || d.tabulated || !d.c.Bool("quiet") {
			if err := d.scoreFinding(f); err != nil {
				return err
			}
		}
	}
	first := d.findings[0]
	if first.result != nil && (d.c.Bool("levels") || d.c.IsSet("meta-level")) {
		if first.hierarchy, err = d.hierarchy(first); err != nil {
			return err
		}
	}
	if d.files.summary == nil {
		return nil
	}
	return d.scoreLevels(first)
}

func (d *detection) scoreFinding(f *finding) error {
	if d.runs > 0 {
		f.MeanStability = new(cli.Figure)
		for _, stability := range f.stability {
			*f.MeanStability += cli.Figure(stability)
		}
		*f.MeanStability /= cli.Figure(len(f.stability))
	}
	values := make(map[partition.Quality]cli.Figure)
	standard, atResolution := partition.Quality{Resolution: 1}, partition.Quality{Resolution: f.quality.Gamma()}
	own := partition.Quality{Function: f.quality.Function, Resolution: f.quality.Gamma()}
	for _, quality := range []partition.Quality{standard, atResolution, own} {
		if _, isKnown := values[quality]; !isKnown {
			value, err := d.network.Quality(d.c.Context, d.graph, quality, f.communities, cli.Threads(d.c))
			if err != nil {
				return err
			}
			values[quality] = cli.Figure(value)
		}
	}
	f.StandardModularity, f.Modularity, f.QualityValue = values[standard], values[atResolution], values[own]
	return nil
}

// scoreLevels describes each level. A method without levels has one: its result.
func (d *detection) scoreLevels(f *finding) error {
	if f.result == nil || d.c.Bool("no-level-scores") {
		f.levels = []levelSummary{{d.graph.Vertices(), f.Communities, f.Modularity, 0, f.duration.Seconds()}}
		return nil
	}
	scores, err := f.result.Run.LevelScores(d.c.Context)
	if err != nil {
		return err
	}
	for i, level := range f.result.Run.Levels {
		summary := levelSummary{level.Vertices, scores[i].Communities, cli.Figure(scores[i].Modularity), level.Sweeps, level.Duration.Seconds()}
		if summary.Communities == f.Communities { // the result itself, to the last digit
			summary.Modularity = f.Modularity
		}
		f.levels = append(f.levels, summary)
	}
	if unmerged := f.result.Run.Communities.Count(); unmerged > f.Communities {
		f.levels = append(f.levels, levelSummary{Vertices: unmerged, Communities: f.Communities, Modularity: f.Modularity})
	}
	return nil
}

// report writes the summary and the closing lines.
func (d *detection) report(summary detectSummary) error {
	if err := d.files.summary.FillJSON(summary); err != nil {
		return err
	}
	result := d.resolutionTable()
	if len(d.qualities) == 1 {
		result = d.closingLine(d.findings[0])
	}
	cli.Say(d.c, "%s", result)
	cli.Say(d.c, "%s, %s%s; %s, %s; read %.2fs, detect %.2fs, total %.2fs",
		cli.Counted(d.size.Vertices, "vertex", "vertices"), cli.Counted(d.size.Edges, "edge", "edges"), d.layerCounts(),
		d.method, cli.Counted(cli.Threads(d.c), "thread", "threads"), d.seconds.Read, d.seconds.Detect, d.seconds.Total)
	return nil
}

// closingLine leads with the standard modularity if it was not the user who chose the resolution.
func (d *detection) closingLine(f *finding) string {
	communities := cli.Counted(f.Communities, "community", "communities")
	switch {
	case f.result != nil && d.c.IsSet("communities"):
		return fmt.Sprintf("%s, modularity %s (%s %s at resolution %v, which gave %d)",
			communities, f.StandardModularity, d.qualityName(), f.QualityValue, f.quality.Resolution, f.result.Run.Communities.Count())
	case d.auto:
		return fmt.Sprintf("%s at the estimated resolution %v, modularity %s (%s %s at that resolution)",
			communities, f.quality.Resolution, f.StandardModularity, d.qualityName(), f.QualityValue)
	case f.MeanStability != nil:
		return fmt.Sprintf("%s, %s %s, mean stability %.3f", communities, d.qualityName(), f.QualityValue, *f.MeanStability)
	}
	return fmt.Sprintf("%s, %s %s", communities, d.qualityName(), f.QualityValue)
}

func (d *detection) summary() detectSummary {
	d.seconds.Total = cli.Elapsed(d.c)
	s := detectSummary{
		graphSize: d.size, NetworkSummary: d.network.Summary(),
		Quality: d.c.String("quality"), Method: d.method, Effort: d.options.Effort.String(), Schedule: "none",
		Threads: cli.Threads(d.c), Seed: cli.Seed(d.c), Consensus: d.runs, Interrupted: d.stopped != nil, Version: cli.Version(),
		Input: d.graphPath, Command: cli.CommandLine(d.c), Started: cli.Started(d.c).Format(time.RFC3339),
		Auto: d.findings[0].estimate, Levels: d.findings[0].levels, PeakRSSBytes: cli.PeakRSS(), Seconds: d.seconds,
	}
	if !d.classic {
		s.Schedule = d.options.Schedule.String()
	}
	for _, f := range d.findings {
		s.Resolutions = append(s.Resolutions, resolutionSummary{f.quality.Resolution, f.scores})
		if f.result != nil {
			s.Phases.add(f.result.Run.Phases)
		}
	}
	if s.resolutionSummary = s.Resolutions[0]; len(d.qualities) == 1 {
		s.Resolutions = nil
	}
	return s
}

func (d *detection) qualityName() string {
	switch function := d.qualities[0].Function; {
	case function == partition.CPM:
		return "CPM quality"
	case function == partition.Bipartite:
		return "bipartite modularity"
	case d.network != nil && d.network.Signed():
		return "signed modularity"
	case d.size.Directed:
		return "directed modularity"
	}
	return "modularity"
}

func (d *detection) resolutionTable() string {
	lines := []string{"resolution\tcommunities\t" + d.qualityName()}
	for _, f := range d.findings {
		lines = append(lines, fmt.Sprintf("%v\t%d\t%s", f.quality.Resolution, f.Communities, f.QualityValue))
	}
	return cli.Aligned(lines)
}

// warnIfTooFine warns if CPM left every vertex alone. That is usual at the default resolution,
// since CPM's is on another scale than modularity's.
func (d *detection) warnIfTooFine(f *finding) {
	alone := f.Communities == len(f.communities) && d.options.MaxSize != 1
	if alone && f.quality.Function == partition.CPM && d.size.Edges > d.graph.SelfLoops() {
		cli.Warn(d.c, "every vertex is alone: under CPM the resolution is a density, and a community needs more than %v of edge weight "+
			"for each pair of its vertices; try a lower --resolution, such as %.3g", f.quality.Resolution, d.typicalDensity())
	}
}

// typicalDensity is a CPM resolution at which communities form: a tenth of the
// mean edge weight.
func (d *detection) typicalDensity() float64 {
	_, _, weights := d.graph.Rows()
	if len(weights) == 0 {
		return 0.1
	}
	mean := 0.0
	for _, weight := range weights {
		mean += weight / float64(len(weights))
	}
	return mean / 10
}
