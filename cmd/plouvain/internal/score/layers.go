package score

// What score and report add for a graph with layers, signs or times.

import (
	"fmt"
	"strings"

	"github.com/plouvain/plouvain/cmd/plouvain/internal/cli"
)

// layerScore is the modularity of one layer in one window, as if that were the whole graph.
type layerScore struct {
	Layer      string     `json:"layer,omitempty"`
	Time       string     `json:"time,omitempty"`
	Edges      int        `json:"edges"`
	Modularity cli.Figure `json:"modularity"`
}

// networkSummary is empty for a plain graph.
type networkSummary struct {
	cli.NetworkSummary
	LayerScores []layerScore `json:"layer_scores,omitempty"`
}

// admitNetwork refuses what cannot be measured on a network, and says what the plain figures then mean.
func (a *assessment) admitNetwork(c *cli.Context) error {
	switch {
	case a.network == nil:
		return nil
	case c.IsSet("null"):
		return cli.RefuseWithLayers("--null", "its random graphs have none of these")
	case c.IsSet("stability"):
		return cli.RefuseWithLayers("--stability", "its runs search a plain graph")
	case a.network.Signed():
		cli.Note(c, "only the modularity and the quality heed the signs; the other figures count each edge as positive")
	}
	return nil
}

// scoreLayers gives each layer in each window its own modularity.
func (a *assessment) scoreLayers() error {
	n := a.network
	if n == nil || n.Layers == nil && n.Starts == nil {
		return nil
	}
	scores, err := n.LayerScores(a.options.Quality.Gamma(), a.communities)
	for _, score := range scores {
		row := layerScore{Layer: score.Layer, Edges: score.Edges, Modularity: cli.Figure(score.Modularity)}
		if n.Starts != nil {
			row.Time = n.Starts[score.Window]
		}
		if score.Edges > 0 || n.Starts == nil { // most layers may be absent from most windows
			a.layerScores = append(a.layerScores, row)
		}
	}
	return err
}

// describeNetwork adds to a summary, and makes its sizes those of the file.
func (a *assessment) describeNetwork(s *scoreSummary) {
	if a.network != nil {
		s.Vertices, s.Edges = a.network.Vertices, a.network.Edges()
		s.networkSummary = networkSummary{a.network.Summary(), a.layerScores}
	}
}

// lines returns a line such as "modularity[lunch] 0.65" for each layer and window.
func (s networkSummary) lines() string {
	var text strings.Builder
	for _, score := range s.LayerScores {
		var keys []string
		if score.Layer != "" {
			keys = append(keys, printable(score.Layer))
		}
		if score.Time != "" {
			keys = append(keys, score.Time)
		}
		fmt.Fprintf(&text, "%-16s %s\n", "modularity["+strings.Join(keys, ",")+"]", scoreText(float64(score.Modularity)))
	}
	return text.String()
}
