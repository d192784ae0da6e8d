package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
	"github.com/ecosweep/ecosweep/internal/testrun"
)

func pages(t *testing.T) (paths []string) {
	for _, pattern := range []string{"README.md", "*/README.md", "docs/*.md", "docs/*/*.md"} {
		paths = append(paths, testrun.Must(filepath.Glob("../../"+pattern))(t)...)
	}
	return paths
}

func anchors(text string) (names []string) {
	for _, m := range regexp.MustCompile(`(?m)^#+ (.+)$`).FindAllStringSubmatch(text, -1) {
		names = append(names, strings.ReplaceAll(regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	readme := string(testrun.Must(os.ReadFile("../../README.md"))(t))
	for _, page := range pages(t) {
		text := string(testrun.Must(os.ReadFile(page))(t))
		if name := strings.TrimPrefix(filepath.ToSlash(page), "../../"); strings.HasPrefix(name, "docs/") && !strings.Contains(readme, "("+name) {
			t.Errorf("the README does not list %s", name)
		}
		for _, m := range regexp.MustCompile(`\]\(([^)#: ]*)(?:#([^) ]+))?\)`).FindAllStringSubmatch(text, -1) {
			target := page
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			linked, _ := os.ReadFile(target)
			if _, err := os.Stat(target); err != nil || m[2] != "" && !slices.Contains(anchors(string(linked)), m[2]) {
				t.Errorf("%s: %s leads nowhere", page, m[0])
			}
		}
	}
}

// The README's first command, with the built coordinator for `go run`.
func TestTheReadmesSweep(t *testing.T) {
	readme := string(testrun.Must(os.ReadFile("../../README.md"))(t))
	spec := regexp.MustCompile(`(?m)^go run \./cmd/coordinator run (\S+)`).FindStringSubmatch(readme)[1]
	printed := newFolder(t, nil).coordinator("run", testrun.Must(filepath.Abs("../../"+spec))(t))
	shown := regexp.MustCompile("(?s)```text\n(.*?)```").FindStringSubmatch(readme)[1]
	for line := range strings.Lines(shown) {
		if strings.TrimSpace(line) != "…" && !strings.Contains(printed, line) {
			t.Errorf("the README shows %q, but the command prints\n%s", line, printed)
		}
	}
}

func TestCommandsPage(t *testing.T) {
	f := newFolder(t, nil)
	f.followPage("commands.md")
	f.wantDone("runs/habitat-selection", 4800)
}

// Every paper's spec, and the nightly suite, must run and bear out its claims.
func TestBundledSpecsHoldTheirClaims(t *testing.T) {
	if !testenv.Long() {
		t.Skip("takes minutes; set ECOSWEEP_LONG=1")
	}
	f := newFolder(t, nil)
	printed := f.coordinator("run", testrun.Must(filepath.Abs("../../configs"))(t)) + f.followPage("robustness.md")
	if strings.Contains(printed, "undecided  ") || !strings.Contains(printed, "nightly-whelan: 6 pass") {
		t.Errorf("not every claim passed:\n%s", printed)
	}
}
