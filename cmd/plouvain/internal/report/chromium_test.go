package report

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// chromium is one tab, driven through the DevTools protocol on a pair of pipes. Any
// console message, exception or request that is not for a local file fails the test.
type chromium struct {
	calls   *os.File
	replies *bufio.Reader
	session string
	lastID  int
}

func startChromium(t *testing.T) *chromium {
	command := exec.Command(findBrowser(t, "PLOUVAIN_CHROMIUM", "chromium", "chromium-browser", "google-chrome"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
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

	b := &chromium{calls: calls, replies: bufio.NewReader(replies)}
	target := b.call(t, "Target.createTarget", parameters{"url": "about:blank"}).TargetID
	b.session = b.call(t, "Target.attachToTarget", parameters{"targetId": target, "flatten": true}).SessionID
	for _, domain := range []string{"Runtime", "Log", "Network"} {
		b.call(t, domain+".enable", parameters{})
	}
	b.resize(t, 1200, 900)
	return b
}

// result has the fields of the replies that the tests read.
type result struct {
	TargetID, SessionID string
	Result              struct{ Value any }
	ExceptionDetails    json.RawMessage
}

func (b *chromium) call(t *testing.T, method string, params parameters) result {
	t.Helper()
	b.lastID++
	message := parameters{"id": b.lastID, "method": method, "params": params}
	if b.session != "" {
		message["sessionId"] = b.session
	}
	text, err := json.Marshal(message)
	must(t, err)
	_, err = b.calls.Write(append(text, 0))
	must(t, err)
	for {
		text, err := b.replies.ReadBytes(0)
		must(t, err)
		var reply struct {
			ID     int
			Method string
			Error  json.RawMessage
			Result result
			Params struct{ Request struct{ URL string } }
		}
		must(t, json.Unmarshal(text[:len(text)-1], &reply))
		switch address := reply.Params.Request.URL; {
		case reply.Error != nil, reply.Result.ExceptionDetails != nil:
			t.Fatalf("%s %v: %s", method, params, text)
		case reply.ID == b.lastID:
			return reply.Result
		case reply.Method == "Runtime.exceptionThrown", reply.Method == "Runtime.consoleAPICalled", reply.Method == "Log.entryAdded",
			address != "" && !strings.HasPrefix(address, "file:") && !strings.HasPrefix(address, "data:"):
			t.Errorf("the page caused %s", text)
		}
	}
}

func (b *chromium) evaluate(t *testing.T, expression string) any {
	t.Helper()
	return b.call(t, "Runtime.evaluate", parameters{"expression": expression, "returnByValue": true, "awaitPromise": true}).Result.Value
}

func (b *chromium) navigate(t *testing.T, address string) {
	b.call(t, "Page.navigate", parameters{"url": address})
}

func (b *chromium) resize(t *testing.T, width, height int) {
	b.call(t, "Emulation.setDeviceMetricsOverride", parameters{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false})
}

func (b *chromium) clickAt(t *testing.T, x, y float64) {
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.call(t, "Input.dispatchMouseEvent", parameters{"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1})
	}
}

func (b *chromium) press(t *testing.T, key string) {
	code, text := map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, "ArrowDown": 40}[key], map[string]string{"Enter": "\r"}[key]
	if code == 0 {
		text = key
	}
	b.call(t, "Input.dispatchKeyEvent", parameters{"type": "keyDown", "key": key, "windowsVirtualKeyCode": code, "text": text})
	b.call(t, "Input.dispatchKeyEvent", parameters{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code})
}
