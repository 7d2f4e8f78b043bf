package report

import (
	"fmt"
	"testing"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/internal/testgraph"
)

const shownID = `document.querySelector(".view").dataset.id`

func TestInBrowser(t *testing.T) {
	b := startBrowser(t)
	for name, test := range map[string]func(*browser){
		"explore": explore, "keyboard": useKeyboard, "sort": sortTable, "hostile names": showHostileNames, "cover": exploreCover,
	} {
		t.Run(name, func(t *testing.T) {
			b.t = t
			test(b)
		})
	}
}

// cliques has 120 cliques of 5 in a ring, in communities of 400, 150 and 50 vertices.
func cliques(t *testing.T) string {
	names := make([]string, 600)
	for v := range names {
		names[v] = fmt.Sprint("Zoë ", v)
	}
	g := testgraph.Build(t, testgraph.Ring(5, 120), csr.Options{Names: csr.TextNames(names)})
	return render(t, contentOf(t, g, func(v int) int { return v/400 + v/550 }))
}

func explore(b *browser) {
	b.load(cliques(b.t))
	b.expectTexts(".bubble text", "0", "400", "1", "150", "2", "50")
	b.click(`.bubble[data-group="c0"]`)
	b.expectTexts(".trail b", "Community 0")
	b.click(`.bubble[data-group="c0.1"]`)
	b.expect(shownID, "c0.1")
	b.expect(`document.querySelectorAll(".dot").length == document.querySelector("aside dd").textContent`, "true")
	b.evaluate("history.back()")
	b.expect(shownID, "c0")
	b.click(".trail a")
	b.expect(shownID, "c")

	b.search("zoe 57")
	b.expectTexts("#matches li:is(:first-child, :nth-child(2), .more)", "Zoë 57community 0", "Zoë 570community 2", "and 1 more")
	b.click("#matches li:nth-child(2) button")
	b.expectTexts("#found", "Zoë 570 is in community 2, ringed in orange below.")
	b.expect(`document.querySelector(".marked").dataset.vertex`, "570")
	b.click(`[data-vertex="560"]`)
	b.expect(`document.querySelector("#found").textContent.split("-")[0]`, "Zoë 560, in community 2")
	b.search("nobody")
	b.expectTexts("#matches li", "No vertex has that name.")
}

func useKeyboard(b *browser) {
	b.load(cliques(b.t))
	b.press("Tab", "Tab", "Tab", "Enter") // past the search and the first bubble
	b.expect(shownID, "c1")
	b.press("Escape")
	b.expect(shownID, "c")
	b.press("/")
	b.call("Input.insertText", parameters{"text": "Zoë 599"})
	b.expectTexts("#matches bdi", "Zoë 599")
	b.press("ArrowDown", "Enter")
	b.expect(`document.querySelector(".marked")?.dataset.vertex`, "599")
}

func sortTable(b *browser) {
	// Conductances: 1/5, 1/2 and 1; the isolated vertex has none.
	g := testgraph.Parse(b.t, "0-1 1-2 0-2 2-3 3-4 4-5", csr.Options{Vertices: 7})
	b.load(render(b.t, contentOf(b.t, g, func(v int) int { return []int{0, 0, 0, 1, 1, 2, 3}[v] })))
	const conductance = "#communities td:nth-child(4)"
	b.click("#communities thead th:nth-child(4) button")
	b.expectTexts(conductance, "0.200", "0.500", "1.000", undefined)
	b.click("#communities thead th:nth-child(4) button")
	b.expectTexts(conductance, "1.000", "0.500", "0.200", undefined)
	b.click("#communities tbody a")
	b.expect(shownID, "c2")
}

func showHostileNames(b *browser) {
	names := []string{
		`</script><img src=x onerror=x()>`, `"><svg onload=x()>`, "<!--", "&amp;{{.}}", "]]>\u2028`${x}`", "__proto__",
	}
	content := contentOf(b.t, testgraph.Parse(b.t, testgraph.Barbell, csr.Options{Names: csr.TextNames(names)}), nil)
	content.Title, content.Labels = names[0]+names[0]+names[0], []string{names[1], "</title><b>"}
	b.load(render(b.t, content))
	b.expect("document.title", "Communities of "+content.Title)
	for v, name := range names {
		b.search(name)
		b.press("Enter")
		b.expectTexts("#found bdi", name, content.Labels[v/3])
		b.expectTexts(".marked title", name)
		b.expect(`document.querySelectorAll("img, [onload], [onerror], svg b").length + " " + document.scripts.length`, "0 2")
	}
	b.resize(360)
	defer b.resize(1200)
	b.expect("document.documentElement.scrollWidth <= innerWidth", "true")
	b.expect(`[...document.querySelectorAll("#communities td:not(.optional)")].every(e => e.offsetWidth > 40)`, "true")
}

func TestNotreDameInBrowser(t *testing.T) {
	findChromium(t)
	content := notreDame(t)
	page := render(t, content)
	if len(page) > maxPage {
		t.Errorf("the page has %d bytes", len(page))
	}
	b := startBrowser(t)
	b.load(page)
	b.click(`.bubble[data-group="c0"]`)
	b.click(`.bubble[data-group="c0.0"]`)
	b.expect(shownID, "c0.0")
	last := content.Graph.Vertices() - 1
	b.search(content.Graph.Name(last))
	b.press("Enter")
	b.expectTexts("#found bdi", content.Graph.Name(last), fmt.Sprint(content.Communities[last]))
}
