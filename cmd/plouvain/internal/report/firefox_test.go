package report

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// firefox is one tab, driven through the Marionette protocol on a loopback port: each message is its length, a colon and JSON.
type firefox struct {
	connection net.Conn
	replies    *bufio.Reader
}

// firefoxSettings has it choose a free port, and keeps it off the network.
const firefoxSettings = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
`

func startFirefox(t *testing.T) *firefox {
	program, profile := findBrowser(t, "PLOUVAIN_FIREFOX", "firefox-esr", "firefox"), profileFolder(t)
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o600))
	command := exec.Command(program, "--headless", "--marionette", "--no-remote", "--profile", profile, "--window-size", "1200,900", "about:blank")
	command.Env = append(os.Environ(), "HOME="+profile)
	must(t, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Kill() // its children end with it
		_ = command.Wait()
	})
	b := &firefox{}
	for start := time.Now(); b.connection == nil; time.Sleep(50 * time.Millisecond) {
		port, err := os.ReadFile(filepath.Join(profile, "MarionetteActivePort"))
		if err == nil {
			b.connection, err = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
		if time.Since(start) > 4*patience {
			must(t, err)
		}
	}
	t.Cleanup(func() { _ = b.connection.Close() })
	b.replies = bufio.NewReader(b.connection)
	b.receive(t) // its greeting
	b.call(t, "WebDriver:NewSession", parameters{})
	return b
}

func (b *firefox) receive(t *testing.T) []byte {
	must(t, b.connection.SetDeadline(time.Now().Add(4*patience)))
	var size int
	_, err := fmt.Fscanf(b.replies, "%d:", &size)
	must(t, err)
	message := make([]byte, size)
	_, err = io.ReadFull(b.replies, message)
	must(t, err)
	return message
}

func (b *firefox) call(t *testing.T, command string, params parameters) any {
	t.Helper()
	text, err := json.Marshal([]any{0, 1, command, params})
	must(t, err)
	_, err = fmt.Fprintf(b.connection, "%d:%s", len(text), text)
	must(t, err)
	var failure any
	var result struct{ Value any }
	must(t, json.Unmarshal(b.receive(t), &[]any{new(int), new(int), &failure, &result}))
	if failure != nil {
		t.Fatalf("%s %v: %v", command, params, failure)
	}
	return result.Value
}

func (b *firefox) navigate(t *testing.T, address string) {
	b.call(t, "WebDriver:Navigate", parameters{"url": address})
}

func (b *firefox) evaluate(t *testing.T, expression string) any {
	t.Helper()
	return b.call(t, "WebDriver:ExecuteScript", parameters{"script": "return (" + expression + ")", "args": []string{}})
}

func (b *firefox) perform(t *testing.T, device string, actions ...parameters) {
	b.call(t, "WebDriver:PerformActions", parameters{"actions": []parameters{{"type": device, "id": device, "actions": actions}}})
}

func (b *firefox) clickAt(t *testing.T, x, y float64) {
	b.perform(t, "pointer", parameters{"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0},
		parameters{"type": "pointerDown", "button": 0}, parameters{"type": "pointerUp", "button": 0})
}

func (b *firefox) press(t *testing.T, key string) {
	key = cmp.Or(map[string]string{"Tab": "\ue004", "Enter": "\ue006", "Escape": "\ue00c", "ArrowDown": "\ue015"}[key], key)
	b.perform(t, "key", parameters{"type": "keyDown", "value": key}, parameters{"type": "keyUp", "value": key})
}
