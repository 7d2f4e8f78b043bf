package report

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/internal/testgraph"
	"github.com/plouvain/plouvain/partition"
)

const shownID = `document.querySelector(".view").dataset.id`

// inEveryBrowser has the tests that need no more than a driver.
var inEveryBrowser = map[string]func(browser){
	"explore": explore, "search": searchNames, "keyboard": useKeyboard, "sort": sortTable, "hostile names": showHostileNames,
	"members": listMembers, "nested": exploreNested, "cover": exploreCover, "time": exploreTime, "past the limit": searchPastTheLimit, "frame": openInFrame,
}

func TestInFirefox(t *testing.T) {
	testgraph.SkipUnlessLarge(t)
	tab := startFirefox(t)
	for name, test := range inEveryBrowser {
		t.Run(name, func(t *testing.T) { test(browser{t, tab}) })
	}
}

func TestInChromium(t *testing.T) {
	tab := startChromium(t)
	if !testgraph.Large() {
		for _, name := range []string{"explore", "search", "hostile names"} {
			t.Run(name, func(t *testing.T) { inEveryBrowser[name](browser{t, tab}) })
		}
		return
	}
	for name, test := range inEveryBrowser {
		t.Run(name, func(t *testing.T) { test(browser{t, tab}) })
	}
	t.Run("download", func(t *testing.T) { download(browser{t, tab}, tab) })
	t.Run("com-dblp", func(t *testing.T) { findInDBLP(browser{t, tab}) })
	tab.resize(t, 390, 500)
	t.Run("phone", func(t *testing.T) { fitPhone(browser{t, tab}) })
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

func explore(b browser) {
	b.load(cliques(b.t))
	b.expectTexts(".bubble text", "0", "400", "1", "150", "2", "50")
	b.click(`.bubble[data-group="c0"]`)
	b.expectTexts(".trail b", "Community 0")
	b.click(`.bubble[data-group="c0.1"]`)
	b.expect(shownID, "c0.1")
	b.expect(`[...document.querySelectorAll(".dot")].map((e) => e.firstChild.textContent.split(",")[0]).sort().join() ==
		[...document.querySelectorAll("#members tbody th")].map((e) => e.textContent).sort().join()`, "true")
	b.expect(`document.querySelectorAll(".dot").length == document.querySelector("aside dd").textContent`, "true")
	b.run("history.back()")
	b.expect(shownID, "c0")
	b.expectTexts(".ties a :is(b, span:last-child)", "1", "1", "2", "1")
	b.click(".trail a")
	b.expect(shownID, "c")

	b.search("zoe 57")
	b.expectTexts("#matches li:is(:first-child, :nth-child(2), .more)", "Zoë 57community 0", "Zoë 570community 2", "and 1 more")
	b.click("#matches li:nth-child(2) button")
	b.expectTexts("#found", "Zoë 570 is in community 2, ringed in orange.")
	b.expect(markedName, "Zoë 570")
	b.click(".dot.marked + .dot")
	b.expect(`document.querySelector("#found").textContent == `+markedName+` + " is in community 2."`, "true")
	b.search("Zoë 7")
	b.keys("Enter")
	b.expect(markedName+" + "+shownID+".slice(0, 3)", "Zoë 7c0.")
}

const markedName = `document.querySelector(".marked title")?.textContent.split(",")[0]`

func barbellOf(t *testing.T, names ...string) Content {
	return contentOf(t, testgraph.Parse(t, testgraph.Barbell, csr.Options{Names: csr.TextNames(names)}), nil)
}

func searchNames(b browser) {
	long := strings.Repeat("the same start/", 8)
	b.load(render(b.t, barbellOf(b.t, "184861", "Straße", "Łódź Ærø", long+"😀", long+"😁", "18487")))
	b.search("18486")
	b.keys("Enter")
	b.expectTexts("#matches :is(.more, bdi)", "No vertex has that name. These contain it:", "184861")
	b.expect(shownID+` + document.querySelector("#matches").hidden + location.hash`, "cfalse")
	for query, name := range map[string]string{"STRASSE": "Straße", "lodz aero": "Łódź Ærø", " 18487 ": "18487"} {
		b.search(query)
		b.keys("Enter")
		b.expect(markedName, name)
	}
	b.search("same")
	b.expectTexts("#matches bdi", long+"😀", long+"😁")
	b.expect(`[...document.querySelectorAll("#matches, #matches bdi")].some((e) => e.scrollWidth > e.clientWidth)`, "false")
	b.search("nobody")
	b.expectTexts("#matches li", "No vertex has that name.")
}

// searchPastTheLimit has a page whose graph has three more vertices than its index.
func searchPastTheLimit(b browser) {
	content := barbellOf(b.t, "Ab", "b", "c", "d", "e", "f")
	content.LookUp = "Look in <the file>."
	b.load(strings.Replace(render(b.t, content), `"vertices":6`, `"vertices":9`, 1))
	b.search("ab")
	b.keys("Enter")
	b.expectTexts("#matches:not([hidden]) :is(.more, bdi)",
		"That name is not among the 6 of 9 vertices that this page knows. Look in <the file>. These contain it:", "Ab")
}

// openInFrame shows the page from an attribute of a frame, as a notebook does.
func openInFrame(b browser) {
	b.load(`<p id="members"></p><iframe srcdoc="` + html.EscapeString(cliques(b.t)) + `"></iframe>`)
	const link = `frames[0].document.querySelector("#communities a[href='#c1']")`
	b.expect(link+" !== null", "true")
	b.run(link + ".click()")
	b.expect(`frames[0].document.querySelector("#members h2").textContent`, "Members of community 1")
}

func useKeyboard(b browser) {
	b.load(cliques(b.t))
	b.click("h1")
	b.keys("Tab", "Tab", "Tab", "Enter") // past the search and the first bubble
	b.expect(shownID, "c1")
	b.keys("Escape")
	b.expect(shownID, "c")
	b.keys("/", "5", "9", "9")
	b.expectTexts("#matches bdi", "Zoë 599")
	b.keys("ArrowDown", "Enter")
	b.expect(markedName, "Zoë 599")
	b.keys("/", "4", "4", "4")
	b.expectTexts("#matches:not([hidden]) bdi", "Zoë 444")
	b.keys("Tab")
	b.expect(`document.querySelector("#matches").hidden`, "true")
}

// staff is the barbell with a team for each triangle.
func staff(t *testing.T) string {
	content := barbellOf(t, "=1+1", `a,"b"`, "Zoë", "-5", "e", "f")
	content.Attributes = []partition.Attribute{{Name: "<i>team", Values: []string{"", "@red", "blue"}, Of: []uint32{1, 1, 1, 2, 2, 2}}}
	return render(t, content)
}

const firstTeam = "vertex,community,<i>team\n\"'=1+1\",0,\"'@red\"\nZoë,0,\"'@red\"\n\"a,\"\"b\"\"\",0,\"'@red\"\n"

func listMembers(b browser) {
	b.load(staff(b.t))
	b.expectTexts("td.traits", "<i>team: @red (100.0%)", "<i>team: blue (100.0%)")
	b.fill("#members input", "BLUE")
	b.expectTexts("#members tbody th", "-5", "e", "f")
	b.expectSaved("vertices.csv", "vertex,community,<i>team\n-5,1,blue\ne,1,blue\nf,1,blue\n")
	b.click("#communities tbody a")
	b.expectTexts("ul.traits li", "<i>team: @red3 of 3 here (100.0%), 50.0% of all")
	b.expectTexts("#members h2", "Members of community 0")
	b.expectSaved("community-0.csv", firstTeam)

	b.load(cliques(b.t))
	b.click("#more")
	b.expectTexts("#members [role=status]", "200 of 600 shown.")
}

func download(b browser, tab *chromium) {
	folder := b.t.TempDir()
	tab.call(b.t, "Page.setDownloadBehavior", parameters{"behavior": "allow", "downloadPath": folder})
	b.load(staff(b.t))
	b.click("#communities tbody a")
	b.expectTexts("#members h2", "Members of community 0")
	b.click("#save")
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		saved, _ := os.ReadFile(filepath.Join(folder, "community-0.csv"))
		if string(saved) == "\ufeff"+firstTeam {
			return
		}
		if time.Since(start) > patience {
			b.t.Fatalf("saved %q", saved)
		}
	}
}

func exploreNested(b browser) {
	content := contentOf(b.t, testgraph.Build(b.t, testgraph.Ring(3, 4), csr.Options{}), func(v int) int { return v / 3 })
	content.Labels, content.Paths = []string{"w", "x", "y", "z"}, []string{"/7", "/2/0", "/2/1/0", "/2/1/1"}
	b.load(render(b.t, content))
	b.expectTexts("#communities tbody :is(th, td:first-of-type)", "/2", "9", "/7", "3")
	b.expectTexts(".pair section:last-child .name", "Level 1 (4)", "Level 2 (3)", "Level 3 (2)")
	b.search("10")
	b.keys("Enter")
	b.expectTexts(".trail bdi", "/2", "/2/1", "/2/1/1")
	b.expectTexts("aside dd", "z", "3", "3")
	b.keys("Escape")
	b.expectTexts("#members h2", "Members of community /2/1")
	b.expectSaved("community-2-1.csv", "vertex,community,path\n6,y,/2/1/0\n7,y,/2/1/0\n8,y,/2/1/0\n9,z,/2/1/1\n10,z,/2/1/1\n11,z,/2/1/1\n")
}

func sortTable(b browser) {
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

func showHostileNames(b browser) {
	names := []string{
		`</script><img src=x onerror=x()>`, `"><svg onload=x()>`, "<!--", "&amp;{{.}}", "]]>\u2028`${x}`", "__proto__",
	}
	content := contentOf(b.t, testgraph.Parse(b.t, testgraph.Barbell, csr.Options{Names: csr.TextNames(names)}), nil)
	content.Title, content.Labels = names[0]+names[0]+names[0], []string{names[1], "</title><b>"}
	b.load(render(b.t, content))
	b.expect("document.title", content.Title)
	for v, name := range names {
		b.search(name)
		b.keys("Enter")
		b.expectTexts("#found bdi", name, content.Labels[v/3])
		b.expect(markedName, name)
		b.expect(`document.querySelectorAll("img, [onload], [onerror], svg b").length + " " + document.scripts.length`, "0 2")
	}
}

func fitPhone(b browser) {
	const isCut = `document.documentElement.scrollWidth > innerWidth || [...document.querySelectorAll("#communities tr > :not(.optional)")].
		some((e) => e.scrollWidth > e.clientWidth || e.getBoundingClientRect().right > innerWidth - 20)`
	g := testgraph.Build(b.t, testgraph.Ring(4, 40), csr.Options{})
	all := firstNumbers(160)
	b.load(render(b.t, coverContent(b.t, g, partition.Cover{all[:124], all[100:]}, "124", strings.Repeat("long", 20))))
	b.expect(isCut, "false")
	b.load(staff(b.t))
	b.expect(isCut, "false")
	b.click(".dot")
	b.expect(`((box) => box.height > 0 && box.top >= 0 && box.bottom <= innerHeight)(document.querySelector("#found").getBoundingClientRect())`, "true")
}

func findInDBLP(b browser) {
	content := realContent(b.t, "com-dblp.ungraph.txt.gz", graphio.Options{})
	page := render(b.t, content)
	if len(page) > maxPage || strings.Contains(page, "of highest degree") {
		b.t.Errorf("the page has %d bytes, or lacks vertices", len(page))
	}
	b.load(page)
	b.expectTexts("#members [role=status]", "100 of 317,080 shown.")
	b.click(`.bubble[data-group="c0"]`)
	b.click(`.bubble[data-group="c0.0"]`)
	b.expect(shownID, "c0.0")
	v, _ := partition.VertexFinder(content.Graph)("425956")
	b.search("425956")
	b.keys("Enter")
	b.expectTexts("#found bdi", "425956", fmt.Sprint(content.Communities[v]))
}
