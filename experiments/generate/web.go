package generate

import (
	"fmt"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/random"
)

// web is a crawl: sites of power-law size follow each other, and each page links to
// pages met before it, most of them in its own site. The number of links follows a
// power law, and so does the number received, because links favour a site's first
// pages. Only the bounds of the sites are stored.
type web struct {
	sites  groups
	blocks groups // of sites
	links  func(uniform float64) float64
	mixing float64
}

// webExponent is the exponent of both power laws of degrees; popularPage depends on it.
const webExponent = 2.5

func planWeb(s settings, source *random.Source) (layout, error) {
	sites, err := powerLawGroups(s, source)
	if err != nil {
		return layout{}, err
	}
	if s.degree > float64(s.maxDegree) {
		return layout{}, fmt.Errorf("degree %g is above max-degree %d", s.degree, s.maxDegree)
	}
	room := 0.0
	for site := range sites.count() {
		room += float64(float64(sites.size(site)) * float64(sites.size(site)) / 2)
	}
	if inner := s.degree * (1 - s.mixing); inner*float64(s.vertices) > room {
		return layout{}, fmt.Errorf("sites of %d to %d pages are too small for %.4g neighbours inside", s.minSize, s.maxSize, inner)
	}
	w := web{
		sites:  sites,
		blocks: sites.bundle(rowsPerBlock(s.degree)),
		links:  powerLawWithMean(s.degree/2, float64(s.maxDegree), webExponent).sampler(),
		mixing: s.mixing,
	}
	return layout{vertices: s.vertices, blocks: w.blocks.count(), draw: w.draw, community: sites.of}, nil
}

// draw lets a page link to at most half of the pages before it in its site, which
// keeps redraws rare. What it cannot place falls to later pages, so the mean holds.
func (w web) draw(edges []csr.Edge, block int, source *random.Source) []csr.Edge {
	start, end := w.sites[w.blocks[block]], w.sites[w.blocks[block+1]]
	lastLinkedFrom := make([]uint32, end-start)
	owed := 0
	for site := w.blocks[block]; site < w.blocks[block+1]; site++ {
		home := w.sites[site]
		for page := home; page < w.sites[site+1]; page++ {
			links := w.links(source.Float64())
			outer := roundFairly(links*w.mixing, source)
			owed += roundFairly(links*(1-w.mixing), source)
			for inner := min(owed, (page-home+1)/2); inner > 0; {
				target := home + popularPage(page-home, source)
				if lastLinkedFrom[target-start] != uint32(page) {
					lastLinkedFrom[target-start] = uint32(page)
					edges = append(edges, edge(page, target))
					inner--
					owed--
				}
			}
			if outer > 0 && site > 0 {
				edges = w.linkOut(edges, page, home, outer, source)
			}
		}
	}
	return edges
}

// linkOut links a page to sites before home, each chosen in proportion to its size.
func (w web) linkOut(edges []csr.Edge, page, home, links int, source *random.Source) []csr.Edge {
	first := len(edges)
	for range links {
		site := w.sites.of(source.Below(home))
		edges = append(edges, edge(page, w.sites[site]+popularPage(w.sites.size(site), source)))
	}
	return dropRepeats(edges, first)
}

// popularPage picks page i in proportion to i^(-2/3), which makes the links
// received a power law of exponent 1 + 3/2.
func popularPage(pages int, source *random.Source) int {
	u := source.Float64()
	return int(u * u * u * float64(pages))
}
