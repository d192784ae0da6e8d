package e2e

import (
	"bufio"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// A browser is one tab of headless Chromium, driven by the DevTools protocol
// over a pair of pipes.
type browser struct {
	*testing.T
	commands, replies *os.File
	reader            *bufio.Reader
	session           string
	sent              int
	// events are those since the last page was opened.
	events []message
}

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

func newBrowser(t *testing.T) *browser {
	path := testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")
	theirCommands, commands, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	// No name resolves, so neither the browser nor a faulty page can reach a host.
	cmd := exec.Command(path, "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--remote-debugging-pipe",
		"--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,900", "--user-data-dir="+t.TempDir())
	cmd.ExtraFiles = []*os.File{theirCommands, theirReplies}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	theirCommands.Close()
	theirReplies.Close()
	t.Cleanup(func() {
		commands.Close() // Chromium ends when its pipe does.
		stuck := time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() })
		_ = cmd.Wait()
		stuck.Stop()
		replies.Close()
	})
	b := &browser{T: t, commands: commands, replies: replies, reader: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", map[string]any{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", map[string]any{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	for _, domain := range []string{"Page", "Network", "Runtime", "Log"} {
		b.call(domain+".enable", nil, nil)
	}
	return b
}

func (b *browser) read() (m message) {
	b.Helper()
	_ = b.replies.SetReadDeadline(time.Now().Add(3 * time.Minute))
	data, err := b.reader.ReadBytes(0)
	if err == nil {
		err = json.Unmarshal(data[:len(data)-1], &m)
	}
	if err != nil {
		b.Fatalf("reading from the browser: %v", err)
	}
	if m.Method != "" {
		b.events = append(b.events, m)
	}
	return m
}

func (b *browser) call(method string, params map[string]any, result any) {
	b.Helper()
	b.sent++
	data, _ := json.Marshal(struct {
		ID      int            `json:"id"`
		Method  string         `json:"method"`
		Params  map[string]any `json:"params,omitempty"`
		Session string         `json:"sessionId,omitempty"`
	}{b.sent, method, params, b.session})
	if _, err := b.commands.Write(append(data, 0)); err != nil {
		b.Fatal(err)
	}
	m := b.read()
	for m.ID != b.sent {
		m = b.read()
	}
	if m.Error != nil || result != nil && json.Unmarshal(m.Result, result) != nil {
		b.Fatalf("%s: %s%s", method, m.Error, m.Result)
	}
}

// eval decodes the value of a JavaScript expression into result.
func (b *browser) eval(expression string, result any) {
	b.Helper()
	var reply struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", map[string]any{"expression": expression, "returnByValue": true, "awaitPromise": true, "userGesture": true}, &reply)
	if reply.ExceptionDetails != nil || result != nil && json.Unmarshal(reply.Result.Value, result) != nil {
		b.Fatalf("%s: %s%s", expression, reply.ExceptionDetails, reply.Result.Value)
	}
}

// open loads a file, and waits until it is complete.
func (b *browser) open(path string) {
	b.Helper()
	b.events = nil
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	b.call("Page.navigate", map[string]any{"url": address}, nil)
	for state := ""; state != "complete "+address; time.Sleep(20 * time.Millisecond) {
		b.eval(`document.readyState + " " + location.href`, &state)
	}
}

// complaints returns the console's messages, and the requests for anything but
// the page itself and data that it holds.
func (b *browser) complaints() (all []string) {
	var page string
	b.eval("location.href", &page)
	for _, e := range b.events {
		var params struct{ Request struct{ URL string } }
		_ = json.Unmarshal(e.Params, &params)
		switch address := params.Request.URL; e.Method {
		case "Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown":
			all = append(all, string(e.Params))
		case "Network.requestWillBeSent":
			if address != page && !strings.HasPrefix(address, "data:") && !strings.HasPrefix(address, "blob:") {
				all = append(all, "a request for "+address)
			}
		}
	}
	return all
}
