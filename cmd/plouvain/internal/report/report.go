// Package report writes a partition or a cover as one self-contained HTML page.
//
// All layout happens here; the page's script only swaps drawings, sorts and
// searches. Every text passes through html/template, and the page's security
// policy admits no other script and no request. Each part has a limit, so the
// page stays under 5 MB for any graph, and lists what the limits left out.
package report

import (
	"context"
	"crypto/sha256"
	_ "embed" // for the page's parts
	"encoding/base64"
	"fmt"
	"html/template"
	"io"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Content is what a page shows.
type Content struct {
	Title  string
	Origin string // a sentence on where the partition came from
	Maker  string // the program and its version

	Graph       *csr.Graph
	Communities partition.Partition // canonical
	Cover       partition.Cover     // if not nil, shown instead; largest first
	Labels      []string            // for each community; nil to show numbers
	Levels      partition.Hierarchy // nil to find them inside the communities
	Quality     partition.Quality
	Score       float64
	Measures    partition.Measures

	Truth *Truth // optional
	Match *Match // optional
	Null  *Null  // optional

	// Detect finds the levels of a part of the graph, the last being its
	// communities. Calls overlap.
	Detect  func(ctx context.Context, g *csr.Graph, threads int) (partition.Hierarchy, error)
	Threads int
}

// Truth is a second partition to compare with.
type Truth struct {
	Name string
	*partition.File
	partition.Comparison
}

// Match is a comparison with known groups, where they or the communities overlap.
type Match struct {
	Name string
	partition.CoverComparison
}

// Null is the outcome of a comparison with random graphs.
type Null struct {
	Significant bool
	Sentence    string
}

var (
	//go:embed page.html
	pageSource string
	//go:embed view.html
	viewSource string
	//go:embed page.css
	style string
	//go:embed cover.html
	coverSource string
	//go:embed common.js
	commonScript string
	//go:embed page.js
	pageScript string
	//go:embed cover.js
	coverScript string

	templates = template.Must(template.New("page").Funcs(template.FuncMap{
		"grouped": grouped, "counted": counted, "decimal": decimal, "percent": percent,
	}).Parse(pageSource + viewSource + coverSource))
)

// frame is what the pages of a partition and of a cover both have.
type frame struct {
	Style      template.CSS
	Script     template.JS
	ScriptHash string
	LeftOut    []string
}

func newFrame(ownScript string) frame {
	script := commonScript + ownScript
	hash := sha256.Sum256([]byte(script))
	return frame{Style: template.CSS(style), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:])}
}

// page is what page.html is filled from.
type page struct {
	*Content
	frame

	QualityName  string
	Count        int
	Disconnected int
	Indexed      int // vertices that the search knows
	Root         view
	Rows         []row
	Sizes        chart
	LevelScores  chart
	Overlap      *overlap

	Packed struct {
		Views map[string]string `json:"views"`
		Index string            `json:"index"`
	}
}

// row is a line of the table of communities.
type row struct {
	partition.Community
	part
	Share float64
}

// Write writes the page. Its bytes do not depend on the number of threads,
// unless the results of content.Detect do.
func Write(ctx context.Context, w io.Writer, content Content) error {
	if content.Cover != nil {
		return writeCover(ctx, w, &content)
	}
	p := &page{
		Content: &content, frame: newFrame(pageScript),
		QualityName: qualityName(content.Graph, content.Quality), Count: len(content.Measures.Communities),
	}
	err := sched.Run(ctx, content.Threads, func(team *sched.Team) (err error) {
		root := newSplit(wholeGraph(&content), content.Graph, nil, content.Communities)
		p.Root = root.view(content.Measures)
		p.addRows(root)
		places, err := p.addViews(ctx, team, root)
		if err != nil {
			return err
		}
		if err := p.addIndex(team, root, places); err != nil {
			return err
		}
		p.Sizes, p.Overlap = sizeChart(root.members, root.largestParts(maxOwnBars)), overlapOf(root, content.Truth)
		p.LevelScores, err = levelChart(ctx, root, &content)
		return err
	})
	if err != nil {
		return err
	}
	return templates.Execute(w, p)
}

func (p *page) addRows(root *split) {
	for _, community := range p.Measures.Communities {
		if community.Pieces > 1 {
			p.Disconnected++
		}
	}
	for i := range min(p.Count, maxRows) {
		community := p.Measures.Communities[i]
		p.Rows = append(p.Rows, row{community, root.part(i), float64(community.Size) / float64(p.Graph.Vertices())})
	}
	if p.Count > maxBubbles {
		p.leaveOut("The map shows the %d largest of %s, with %s of the vertices.",
			maxBubbles, counted(p.Count, "community"), percent(root.shareOfLargest(maxBubbles)))
	}
	if p.Count > maxRows {
		p.leaveOut("The table lists the %d largest communities, with %s of the vertices.", maxRows, percent(root.shareOfLargest(maxRows)))
	}
}

func (f *frame) leaveOut(format string, args ...any) {
	f.LeftOut = append(f.LeftOut, fmt.Sprintf(format, args...))
}

func qualityName(g *csr.Graph, quality partition.Quality) string {
	name := "modularity"
	switch {
	case quality.Function == partition.CPM:
		name = "CPM quality"
	case quality.Function == partition.Bipartite:
		name = "bipartite modularity"
	case g.Directed():
		name = "directed modularity"
	}
	if quality.Gamma() != 1 {
		name += fmt.Sprintf(" at resolution %v", quality.Gamma())
	}
	return name
}
