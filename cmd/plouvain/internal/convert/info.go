package convert

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine"
	"github.com/plouvain/plouvain/internal/files/outfile"
)

func infoCommand() *cli.Command {
	return &cli.Command{
		Name:      "info",
		Usage:     "describe a graph: its format, sizes, degrees, components and the memory it needs",
		ArgsUsage: "GRAPH",
		Description: `The graph is read as detect would read it, so this shows whether a file is
understood as it was meant.

Examples:
  plouvain info graph.txt
  plouvain info graph.csv --directed --summary -`,
		Flags:  append([]cli.Flag{cli.OutputFlag("write the description to `FILE` instead of stdout"), cli.SummaryFlag()}, append(cli.GraphFlags(), cli.LayerColumnFlags()...)...),
		Action: runInfo,
	}
}

// graphProfile is what info finds, and its summary.
type graphProfile struct {
	Format      graphio.Format `json:"format"`
	Compression string         `json:"compression"`
	Layout      tableLayout    `json:"table,omitzero"`
	Mapped      bool           `json:"mapped"`
	Directed    bool           `json:"directed"`
	Weighted    bool           `json:"weighted"`
	Vertices    int            `json:"vertices"`
	Edges       int            `json:"edges"`
	SelfLoops   int            `json:"self_loops"`
	graphShape
	layersProfile
	Memory   engine.Memory `json:"memory"`
	Notes    []string      `json:"notes"`
	Warnings []string      `json:"warnings"`
	Version  string        `json:"version"`
}

// tableLayout is [graphio.Layout] in the summary.
type tableLayout struct {
	Shape    string   `json:"shape,omitempty"`
	Source   string   `json:"source,omitempty"`
	Target   string   `json:"target,omitempty"`
	Weight   string   `json:"weight,omitempty"`
	Evidence []string `json:"evidence,omitempty"`
}

func runInfo(c *cli.Context) error {
	paths, err := cli.Operands(c, "GRAPH")
	if err != nil {
		return err
	}
	outputs := cli.NewOutputs(c, paths[0])
	summary := outputs.Flag("summary")
	var text *cli.Output
	if c.IsSet("output") || c.String("summary") != outfile.Standard {
		text = outputs.File(cmp.Or(c.String("output"), outfile.Standard))
	}
	if outputs.Err != nil {
		return outputs.Err
	}
	g, edges, info, err := cli.LoadLayered(c, paths[0])
	if err != nil {
		return err
	}

	cli.Progress(c, "measuring")
	var layered layersProfile
	if edges != nil {
		if layered, g, err = profileLayers(c, edges); err != nil {
			return err
		}
	}
	profile := graphProfile{
		Format: info.Format, Compression: cmp.Or(info.Compression, "none"), Mapped: g.Mapped(),
		Directed: g.Directed(), Weighted: g.Weighted(), Vertices: g.Vertices(), Edges: g.Edges(), SelfLoops: g.SelfLoops(),
		Memory: engine.EstimateMemory(g), Notes: append([]string{}, info.Notes...), Version: cli.Version(),
		Warnings: append([]string{}, info.Warnings...), Layout: tableLayout(info.Layout), layersProfile: layered,
	}
	if profile.graphShape, err = measureShape(c.Context, g); err != nil {
		return err
	}
	cli.EndProgress(c)
	return cmp.Or(text.Fill(profile.print), summary.FillJSON(profile))
}

func (p graphProfile) print(w io.Writer) error {
	var text strings.Builder
	row := func(shown bool, label, format string, args ...any) {
		if shown {
			fmt.Fprintf(&text, "%-12s"+format+"\n", append([]any{label}, args...)...)
		}
	}
	kind := map[bool]string{true: "", false: "un"}
	row(true, "format", "%s", p.Format)
	row(p.Compression != "none", "compression", "%s", p.Compression)
	if layout := p.Layout; layout.Shape != "" {
		row(true, "shape", "%s", layout.Shape)
		row(true, "ends", "%s and %s", layout.Source, layout.Target)
		row(layout.Weight != "", "weight", "%s", layout.Weight)
		row(true, "evidence", "%s", strings.Join(layout.Evidence, "; "))
	}
	p.layersProfile.print(row)
	row(true, "graph", "%sdirected, %sweighted", kind[p.Directed], kind[p.Weighted])
	row(true, "vertices", "%d (%d isolated)", p.Vertices, p.Isolated)
	if p.Sides != nil {
		row(true, "sides", "%d and %d", p.Sides[0], p.Sides[1])
	}
	row(true, "edges", "%d (%s)", p.Edges, cli.Counted(p.SelfLoops, "self-loop", "self-loops"))
	row(p.Weighted, "weights", "min %.6g, max %.6g, total %.6g", p.Weight.Min, p.Weight.Max, p.Weight.Total)
	row(p.Vertices > 0, "degrees", "min %d, median %d, mean %.2f, max %d (vertex %q)",
		p.Degree.Min, p.Degree.Median, p.Degree.Mean, p.Degree.Max, p.Degree.MaxVertex)
	row(true, "components", "%d (the largest has %s)", p.Components, cli.Counted(p.LargestComponent, "vertex", "vertices"))
	row(!p.Mapped, "memory", "about %s for detect", cli.ByteSize(p.Memory.Detect))
	row(p.Mapped, "memory", "about %s for detect, beside the mapped %s", cli.ByteSize(p.Memory.Detect), cli.ByteSize(p.Memory.Graph))
	_, err := io.WriteString(w, text.String())
	return err
}
