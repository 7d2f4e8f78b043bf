package report

import (
	"bufio"
	"encoding/json"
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

// browser is one tab of headless Chromium, driven through the DevTools protocol
// on a pair of pipes. Any console message, exception or request that is not for
// a local file fails the test.
type browser struct {
	t       *testing.T
	calls   *os.File
	replies *bufio.Reader
	session string
	lastID  int
}

type parameters map[string]any

func findChromium(t *testing.T) string {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("no browser in a short run, or on Windows")
	}
	for _, name := range []string{os.Getenv("PLOUVAIN_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no Chromium here: put it on PATH or name it in PLOUVAIN_CHROMIUM")
	return ""
}

func startBrowser(t *testing.T) *browser {
	command := exec.Command(findChromium(t), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
		"--remote-debugging-pipe", "--user-data-dir="+profileFolder(t))
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox") // it will not start as root otherwise
	}
	theirCalls, calls, err := os.Pipe()
	must(t, err)
	replies, theirReplies, err := os.Pipe()
	must(t, err)
	command.ExtraFiles = []*os.File{theirCalls, theirReplies}
	must(t, command.Start())
	must(t, theirCalls.Close())
	must(t, theirReplies.Close())
	watchdog := time.AfterFunc(10*patience, func() { _ = command.Process.Kill() })
	t.Cleanup(func() {
		_ = calls.Close() // the browser quits when its pipe closes
		_ = command.Wait()
		_ = replies.Close()
		watchdog.Stop()
	})

	b := &browser{t: t, calls: calls, replies: bufio.NewReader(replies)}
	target := b.call("Target.createTarget", parameters{"url": "about:blank"}).TargetID
	b.session = b.call("Target.attachToTarget", parameters{"targetId": target, "flatten": true}).SessionID
	for _, domain := range []string{"Runtime", "Log", "Network"} {
		b.call(domain+".enable", parameters{})
	}
	b.resize(1200)
	return b
}

// profileFolder is not t.TempDir, which fails the test if one of the browser's
// child processes still writes to it.
func profileFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("", "plouvain-chromium") //nolint:usetesting // see above
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

// result has the fields of the replies that the tests read.
type result struct {
	TargetID, SessionID string
	Result              struct{ Value any }
	ExceptionDetails    json.RawMessage
}

func (b *browser) call(method string, params parameters) result {
	b.t.Helper()
	b.lastID++
	message := parameters{"id": b.lastID, "method": method, "params": params}
	if b.session != "" {
		message["sessionId"] = b.session
	}
	text, err := json.Marshal(message)
	must(b.t, err)
	_, err = b.calls.Write(append(text, 0))
	must(b.t, err)
	for {
		text, err := b.replies.ReadBytes(0)
		must(b.t, err)
		var reply struct {
			ID     int
			Method string
			Error  json.RawMessage
			Result result
			Params struct{ Request struct{ URL string } }
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &reply))
		switch address := reply.Params.Request.URL; {
		case reply.Error != nil, reply.Result.ExceptionDetails != nil:
			b.t.Fatalf("%s %v: %s", method, params, text)
		case reply.ID == b.lastID:
			return reply.Result
		case reply.Method == "Runtime.exceptionThrown", reply.Method == "Runtime.consoleAPICalled", reply.Method == "Log.entryAdded",
			address != "" && !strings.HasPrefix(address, "file:") && !strings.HasPrefix(address, "data:"):
			b.t.Errorf("the page caused %s", text)
		}
	}
}

func (b *browser) evaluate(expression string) any {
	b.t.Helper()
	return b.call("Runtime.evaluate", parameters{"expression": expression, "returnByValue": true, "awaitPromise": true}).Result.Value
}

// expect waits until the expression prints as want.
func (b *browser) expect(expression, want string) {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		got := fmt.Sprint(b.evaluate(expression))
		if got == want {
			return
		}
		if time.Since(start) > patience {
			b.t.Fatalf("%s is %q, want %q", expression, got, want)
		}
	}
}

// expectTexts waits until the elements that match hold these texts.
func (b *browser) expectTexts(selector string, want ...string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent).join('|')", selector), strings.Join(want, "|"))
}

func (b *browser) load(page string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	must(b.t, os.WriteFile(path, []byte(page), 0o600))
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.call("Page.navigate", parameters{"url": address})
	b.expect("location.href + document.readyState", address+"complete")
}

func (b *browser) resize(width int) {
	b.call("Emulation.setDeviceMetricsOverride", parameters{"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false})
}

// click uses the mouse, so it fails on an element that something covers.
func (b *browser) click(selector string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("document.querySelector(%q) !== null", selector), "true")
	at := b.evaluate(fmt.Sprintf(`{ const e = document.querySelector(%q); e.scrollIntoView({block: "center"});
		const r = e.getBoundingClientRect(); [r.x + r.width/2, r.y + r.height/2] }`, selector)).([]any)
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", parameters{"type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1})
	}
}

func (b *browser) press(keys ...string) {
	codes := map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, "ArrowDown": 40, "/": 191}
	for _, key := range keys {
		text := map[string]string{"Enter": "\r", "/": "/"}[key]
		b.call("Input.dispatchKeyEvent", parameters{"type": "keyDown", "key": key, "windowsVirtualKeyCode": codes[key], "text": text})
		b.call("Input.dispatchKeyEvent", parameters{"type": "keyUp", "key": key, "windowsVirtualKeyCode": codes[key]})
	}
}

// search types a query over the last one.
func (b *browser) search(query string) {
	b.click("#search input")
	b.evaluate("document.activeElement.select()")
	b.call("Input.insertText", parameters{"text": query})
}
