// Package report writes a partition, a cover or communities through time as one self-contained HTML page.
//
// All layout happens here; the page's script only swaps drawings, lists, sorts and
// searches. Every text passes through html/template, and the page's security
// policy admits no other script and no request. Each part has a limit, so the
// page stays under 5 MB for any graph, and lists what the limits left out.
package report

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/layers"
	"github.com/plouvain/plouvain/partition"
	"github.com/plouvain/plouvain/sched"
)

// Content is what a page shows.
type Content struct {
	Title  string
	Origin string // a sentence on where the communities came from
	LookUp string // a sentence on how to find a vertex that the page has no room for
	Maker  string // the program and its version

	Graph       *csr.Graph
	Communities partition.Partition // canonical
	Cover       partition.Cover     // if not nil, shown instead; largest first
	Labels      []string            // for each community; nil to show numbers
	Paths       []string            // for each community, such as /3/0; nil unless they are nested groups
	Levels      partition.Hierarchy // nil to find them inside the communities
	Quality     partition.Quality
	Score       float64
	Measures    partition.Measures

	Network *layers.Network // if Graph is a network's
	Starts  []string        // of the network's windows; nil without time

	Attributes []partition.Attribute // optional
	Truth      *Truth                // optional
	Match      *Match                // optional
	Null       *Null                 // optional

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
	//go:embed *.html
	markup embed.FS
	//go:embed page.css
	style string
	//go:embed script/*.js
	scripts embed.FS

	templates = template.Must(template.New("page.html").Funcs(template.FuncMap{
		"grouped": grouped, "counted": counted, "decimal": decimal, "percent": percent, "amount": amount,
	}).ParseFS(markup, "*.html"))
)

// script joins the files of the page's one script. Each uses only those before it while it loads.
func script() (text []byte) {
	for _, name := range []string{"common", "index", "members", "views", "search", "table"} {
		file, _ := scripts.ReadFile("script/" + name + ".js") // the browser tests would miss a file
		text = append(text, file...)
	}
	return text
}

// page is what page.html is filled from.
type page struct {
	*Content
	Style      template.CSS
	Script     template.JS
	ScriptHash string
	LeftOut    []string

	QualityName  string
	Count        int // of the communities
	Disconnected int
	Root         view
	Rows         []row
	Sizes        chart
	Profile      chart // Q by level, layer or window, or for a cover the communities of a vertex
	Sharing      *sharing
	Flow         *flow
	Overlap      *overlap

	Packed struct {
		Views    map[string]string `json:"views"`
		Index    string            `json:"index"`
		Vertices int               `json:"vertices"`
		LookUp   string            `json:"lookUp"`
	}

	measures []partition.Community    // of the whole graph's parts
	traits   [][]partition.ValueCount // of the same
	entries  []int32                  // each vertex's position in the index, or unindexed
}

// row is a line of the table of communities.
type row struct {
	partition.Community
	part
	Share  float64
	Traits []partition.ValueCount
	Shared int // the members that are in another community too
}

// Write writes the page. Its bytes do not depend on the number of threads,
// unless the results of content.Detect do.
func Write(ctx context.Context, w io.Writer, content Content) error {
	code := script()
	hash := sha256.Sum256(code)
	p := &page{
		Content: &content, Style: template.CSS(style), Script: template.JS(code), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
		QualityName: qualityName(content.Graph, content.Quality),
	}
	if err := sched.Run(ctx, content.Threads, func(team *sched.Team) error { return p.fill(ctx, team) }); err != nil {
		return err
	}
	return templates.Execute(w, p)
}

func (p *page) fill(ctx context.Context, team *sched.Team) (err error) {
	if err := p.addScores(ctx); err != nil {
		return err
	}
	if p.Signed() {
		if err := p.dropNegative(ctx); err != nil {
			return err
		}
	}
	var windows []window
	if p.Starts != nil && p.Cover == nil {
		if windows, err = p.foldTime(ctx); err != nil {
			return err
		}
	}
	root, err := wholeGraph(ctx, p.Content)
	if err != nil {
		return err
	}
	if err := p.addRows(ctx, root); err != nil {
		return err
	}
	p.addSizes(root)
	if windows != nil {
		p.addFlow(root, windows)
	} else if p.Cover != nil {
		p.addSharing(team, root)
	}
	if err := p.addIndex(team, root); err != nil {
		return err
	}
	p.Root = p.view(root)
	return p.addViews(ctx, team, root)
}

func (p *page) addRows(ctx context.Context, root *split) error {
	measures, err := p.Measures, error(nil)
	if p.Paths != nil {
		measures, err = partition.Measure(ctx, p.Graph, root.parts, p.Threads)
	}
	if err != nil {
		return err
	}
	if err := p.findTraits(ctx, root); err != nil {
		return err
	}
	p.measures, p.Count = measures.Communities, len(p.Measures.Communities)
	for _, community := range p.Measures.Communities {
		if community.Pieces > 1 {
			p.Disconnected++
		}
	}
	for i, part := range root.shown {
		r := row{Community: p.measures[i], part: part, Share: float64(part.Vertices) / float64(p.Graph.Vertices())}
		r.Traits = p.traits[i][:min(len(p.traits[i]), maxRowTraits)]
		for _, v := range root.members[i] {
			if len(root.partsOf(v)) > 1 {
				r.Shared++
			}
		}
		p.Rows = append(p.Rows, r)
	}
	if len(root.members) > maxBubbles {
		p.leaveOut("The map shows the %d largest of %s, with %s of the vertices.",
			maxBubbles, counted(len(root.members), "community"), percent(root.shareOfLargest(maxBubbles)))
	}
	if len(root.members) > maxRows {
		p.leaveOut("The table lists the %d largest communities, with %s of the vertices.", maxRows, percent(root.shareOfLargest(maxRows)))
	}
	return nil
}

func (p *page) leaveOut(format string, args ...any) {
	p.LeftOut = append(p.LeftOut, fmt.Sprintf(format, args...))
}

// Signed reports whether the network has negative weights.
func (c *Content) Signed() bool { return c.Network != nil && c.Network.Signed() }

// label returns a community's label in full.
func (c *Content) label(community int) string {
	if c.Labels == nil {
		return fmt.Sprint(community)
	}
	return c.Labels[community]
}

// edgeNoun is the unit of every count of edges on the page.
func edgeNoun(g *csr.Graph) string {
	if g.Directed() {
		return "arc"
	}
	return "edge"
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
