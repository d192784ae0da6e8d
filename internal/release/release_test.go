package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run runs a command that must succeed, and returns its stdout.
func run(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, &stderr)
	}
	return string(out)
}

// firstRun uses installed commands as a new user would, in an empty folder.
func firstRun(t *testing.T, bin, version string) {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"coordinator", "worker", "isodar"} {
		if got := run(t, dir, nil, filepath.Join(bin, name), "--version"); !strings.Contains(got, version) {
			t.Errorf("%s --version says %q, want %s", name, got, version)
		}
	}
	coordinator := filepath.Join(bin, "coordinator")
	run(t, dir, nil, coordinator, "init", "habitat-selection")
	run(t, dir, nil, coordinator, "run", "habitat-selection.yaml", "--replicates", "20")
	page, err := os.ReadFile(filepath.Join(dir, "runs", "habitat-selection", "report.html"))
	check(t, err)
	for _, want := range []string{"160 replicates", "<svg", "ecosweep " + version} {
		if !bytes.Contains(page, []byte(want)) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestInstallFromAnArchive(t *testing.T) {
	tar := testenv.Tool(t, "tar")
	// Without main's settings, the build can reuse the tests' compiled packages.
	r := release{version: "v9.8.7", out: t.TempDir(), platforms: []string{runtime.GOOS + "/" + runtime.GOARCH}}
	check(t, r.build())
	folder := "ecosweep_9.8.7_" + runtime.GOOS + "_" + runtime.GOARCH
	sums, err := os.ReadFile(filepath.Join(r.out, "SHA256SUMS"))
	check(t, err)
	sum, name, _ := strings.Cut(strings.TrimSpace(string(sums)), "  ")
	data, err := os.ReadFile(filepath.Join(r.out, name))
	if check(t, err); sum != fmt.Sprintf("%x", sha256.Sum256(data)) {
		t.Errorf("the checksum of %s is wrong", name)
	}
	run(t, r.out, nil, tar, "-xf", name)
	firstRun(t, filepath.Join(r.out, folder), r.version)
	notices, err := os.ReadFile(filepath.Join(r.out, folder, "THIRD-PARTY.txt"))
	if check(t, err); !bytes.Contains(notices, []byte("nats-server/v2: LICENSE")) {
		t.Error("THIRD-PARTY.txt lacks the licence of NATS")
	}
}

// The repository is a new one that holds this checkout's files, and the libraries
// come from the module cache.
func TestInstallFromAGitURL(t *testing.T) {
	git := testenv.Tool(t, "git")
	root := strings.TrimSpace(run(t, ".", nil, "go", "list", "-m", "-f", "{{.Dir}}"))
	origin, dir, bin := t.TempDir(), t.TempDir(), t.TempDir()
	env := []string{
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.invalid",
		"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.invalid", "GOBIN=" + bin, "GOPROXY=off",
	}
	run(t, origin, env, git, "init", "--bare")
	for _, args := range [][]string{{"add", "--all"}, {"commit", "--message", "Release"}, {"tag", "v0.8.7"}} {
		run(t, root, env, append([]string{git, "--git-dir", origin, "--work-tree", root}, args...)...)
	}
	run(t, dir, env, git, "clone", "file://"+filepath.ToSlash(origin), "ecosweep")
	run(t, filepath.Join(dir, "ecosweep"), env, "go", "install", "-buildvcs=auto", "./cmd/...")
	check(t, os.RemoveAll(filepath.Join(dir, "ecosweep")))
	firstRun(t, bin, "v0.8.7")

	// `go install …@version` first packs the module, and refuses some file names.
	run(t, dir, append(env, "GOPROXY=direct", "GONOSUMDB="+module, "GOMODCACHE="+t.TempDir(), "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+filepath.ToSlash(origin)+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module),
		"go", "mod", "download", "-modcacherw", module+"@v0.8.7")
}

// `go install …@latest` refuses a module that replaces or excludes another.
func TestModuleCanBeInstalledByVersion(t *testing.T) {
	if mod := run(t, ".", nil, "go", "mod", "edit", "-json"); strings.Contains(mod, `"Replace": [`) || strings.Contains(mod, `"Exclude": [`) {
		t.Error("go.mod has a replace or exclude directive")
	}
}

func TestZipHoldsTheFiles(t *testing.T) {
	p := &parcel{folder: "ecosweep", time: time.Now(), files: []file{{"docs/spec.md", 0o644, []byte("# Specs")}}}
	var packed bytes.Buffer
	check(t, p.writeZip(&packed))
	z, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	check(t, err)
	if data, err := fs.ReadFile(z, "ecosweep/docs/spec.md"); string(data) != "# Specs" {
		t.Errorf("read %q, %v", data, err)
	}
}

func TestMistakesAreRefusedBeforeBuilding(t *testing.T) {
	for want, r := range map[string]release{
		"not a version": {version: "1.2 -X other=x", platforms: platforms},
		"no platform":   {version: "v1.2.0", platforms: []string{"linux/amd46"}},
	} {
		if err := r.build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
