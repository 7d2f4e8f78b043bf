package report

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// patience bounds every wait on the browser. It is no measure of speed.
const patience = 30 * time.Second

// driver is what the tests need of a headless browser's tab.
type driver interface {
	navigate(t *testing.T, address string)
	evaluate(t *testing.T, expression string) any
	clickAt(t *testing.T, x, y float64)
	press(t *testing.T, key string) // one character, or a name such as Enter
}

type browser struct {
	t *testing.T
	driver
}

type parameters map[string]any

// findBrowser returns the program that the variable names, or else the first of names on PATH. It skips the test without one.
func findBrowser(t *testing.T, variable string, names ...string) string {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("no browser in a short run, or on Windows")
	}
	for _, name := range append([]string{os.Getenv(variable)}, names...) {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skipf("no %s here: put it on PATH or name it in %s", names[0], variable)
	return ""
}

// profileFolder is not t.TempDir, which fails the test if one of the browser's
// child processes still writes to it.
func profileFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("", "plouvain-browser") //nolint:usetesting // see above
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

func (b browser) run(expression string) any {
	b.t.Helper()
	return b.evaluate(b.t, expression)
}

// expect waits until the expression prints as want.
func (b browser) expect(expression, want string) {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		got := fmt.Sprint(b.run(expression))
		if got == want {
			return
		}
		if time.Since(start) > patience {
			b.t.Fatalf("%s is %q, want %q", expression, got, want)
		}
	}
}

// expectTexts waits until the elements that match hold these texts.
func (b browser) expectTexts(selector string, want ...string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent).join('|')", selector), strings.Join(want, "|"))
}

func (b browser) load(page string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	must(b.t, os.WriteFile(path, []byte(page), 0o600))
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.navigate(b.t, address)
	b.expect(`location.href + document.querySelector("#members")?.hidden`, address+"false")
}

// click uses the mouse, so it fails on an element that something covers.
func (b browser) click(selector string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("document.querySelector(%q) !== null", selector), "true")
	at := b.run(fmt.Sprintf(`((e) => { e.scrollIntoView({block: "center"}); const r = e.getBoundingClientRect();
		return [r.x + r.width/2, r.y + r.height/2] })(document.querySelector(%q))`, selector)).([]any)
	b.clickAt(b.t, at[0].(float64), at[1].(float64))
}

func (b browser) keys(keys ...string) {
	for _, key := range keys {
		b.press(b.t, key)
	}
}

// fill puts text in a field in place of what it had, as pasting does.
func (b browser) fill(selector, text string) {
	b.t.Helper()
	b.click(selector)
	b.run(fmt.Sprintf(`(document.activeElement.select(), document.execCommand("insertText", false, %q))`, text))
}

func (b browser) search(query string) {
	b.t.Helper()
	b.fill("#search input", query)
}

// expectSaved presses "Save as CSV", and checks the file that the browser is asked to download.
func (b browser) expectSaved(name, content string) {
	b.t.Helper()
	b.run(`void (URL.createObjectURL = (file) => file.text().then((text) => document.body.dataset.saved = text),
		HTMLAnchorElement.prototype.click = function () { document.body.dataset.name = this.download })`)
	b.click("#save")
	b.expect(`document.body.dataset.name + " " + document.body.dataset.saved`, name+" "+content)
}
