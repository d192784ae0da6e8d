//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/internal/testmodel"
)

const walkSpec = "model: test-walk\nreplicates: 300\ngrid: {drift: [0, 0.5, 1, 2]}\nseries: {every: 2, replicates: 20}\n"

func (f folder) start(p *process) *process {
	f.Helper()
	if err := p.Start(); err != nil {
		f.Fatal(err)
	}
	return p
}

// savedCount reads how many replicates a stopped run says it kept.
func (f folder) savedCount(p *process) int {
	f.Helper()
	m := regexp.MustCompile(`([\d,]+) of [\d,]+ replicates are saved in out; the same command resumes`).FindStringSubmatch(p.stderr.String())
	if m == nil {
		f.Fatalf("no word of what was saved:\n%s", &p.stderr)
	}
	n, _ := strconv.Atoi(strings.ReplaceAll(m[1], ",", ""))
	return n
}

// resume finishes the run in "out", checks that it ran only what was missing,
// and compares it with a clean run.
func (f folder) resume(done int) {
	f.Helper()
	s := f.status("out")
	if s.Done != done {
		f.Errorf("status says %d are done, want %d", s.Done, done)
	}
	f.write("ran", "")
	if p := f.command([]string{testmodel.Log + "=ran"}, "coordinator", "run", "walk.yaml", "--out", "out"); p.Run() != nil {
		f.Fatalf("resuming failed:\n%s", &p.stderr)
	}
	f.coordinator("run", "walk.yaml", "--out", "clean", "--overwrite")
	log, _ := os.ReadFile(filepath.Join(f.dir, "ran"))
	ran := map[string]bool{} // A slow job may be run twice.
	for line := range strings.Lines(string(log)) {
		ran[line] = true
	}
	if total := f.status("clean").Total; len(ran) != total-done {
		f.Errorf("resuming ran %d replicates, want %d", len(ran), total-done)
	}
	if f.tables("out") != f.tables("clean") {
		f.Error("the resumed tables differ from a clean run's")
	}
}

func TestASignalStopsWithATrueCount(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{"walk.yaml": walkSpec})
			p := f.start(f.command([]string{testmodel.Delay + "=100ms"}, "coordinator", "run", "walk.yaml", "--out", "out", "--workers", "2"))
			f.await("progress", func() bool { return f.status("out").Done > 0 })
			if second := f.command(nil, "coordinator", "run", "walk.yaml", "--out", "out"); exitCode(second.Run()) != 1 || !strings.Contains(second.stderr.String(), "another coordinator is running in out") {
				t.Errorf("a second coordinator said:\n%s", &second.stderr)
			}
			if export := f.command(nil, "coordinator", "export", "out"); export.Run() != nil || !strings.Contains(export.stderr.String(), "unfinished (running)") || strings.Count(export.stdout.String(), "\n") < 2 {
				t.Errorf("export of a running sweep said:\n%s", &export.stderr)
			}
			if err := p.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			if code := exitCode(p.Wait()); code != 128+int(signal) {
				t.Errorf("exit code %d, want %d", code, 128+int(signal))
			}
			f.resume(f.savedCount(p))
		})
	}
}

// Kills land anywhere: in start-up, in the work, in writing the tables, and in
// reopening a finished run to extend it.
func TestKillsAtRandomMomentsLoseNothing(t *testing.T) {
	t.Parallel()
	f, random := newFolder(t, nil), rand.New(rand.NewPCG(1, 2))
	done := 0
	for _, replicates := range []int{100, 200, 300} {
		f.write("walk.yaml", strings.Replace(walkSpec, "300", strconv.Itoa(replicates), 1))
		for limit := 60.0; done < 4*replicates || f.status("out").State != "complete"; limit *= 1.25 {
			p := f.start(f.command([]string{testmodel.Delay + "=500us"}, "coordinator", "run", "walk.yaml", "--out", "out"))
			kill := time.AfterFunc(time.Duration(random.Float64()*limit*float64(time.Millisecond)), func() { _ = p.Process.Kill() })
			if code := exitCode(p.Wait()); code > 0 || strings.Contains(p.stderr.String(), "damaged") {
				t.Fatalf("exit code %d:\n%s", code, &p.stderr)
			}
			kill.Stop()
			s := f.status("out")
			if s.Done < done || s.State == "running" {
				t.Fatalf("after a kill the status is %+v; %d were done before", s, done)
			}
			done = s.Done
		}
	}
	f.resume(done)
}

// A limit on file size makes writes fail as a full disk does. It is raised until
// the run gets through, so it strikes the journal first and then a table.
func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	// Labels that share their results make the tables outgrow the journal.
	f := newFolder(t, map[string]string{"walk.yaml": `
model: test-walk
replicates: 1500
cases: [{case: a}, {case: b}, {case: c}, {case: d}, {case: e}, {case: f}, {case: g}, {case: h}, {case: i}, {case: j}, {case: k}, {case: l}]
series: true`})
	struck, saved := map[string]bool{}, 0
	for blocks := 32; ; blocks += blocks / 2 {
		p := f.command(nil, "sh", "-c", fmt.Sprintf("ulimit -f %d; exec coordinator run walk.yaml --out out", blocks))
		code := exitCode(p.Run())
		m := regexp.MustCompile(`cannot write out/(\S+): file too large; free some space`).FindStringSubmatch(p.stderr.String())
		if code != 1 || m == nil {
			t.Fatalf("exit code %d, having struck %v:\n%s", code, struck, &p.stderr)
		}
		if f.savedCount(p) < saved {
			t.Fatalf("%d were saved before:\n%s", saved, &p.stderr)
		}
		if struck[m[1]], saved = true, f.savedCount(p); strings.HasSuffix(m[1], ".parquet") {
			break
		}
	}
	if !struck["work/journal"] {
		t.Errorf("the limit struck only %v", struck)
	}
	f.resume(saved)
}

func TestAnUnwritableFolderIsNamed(t *testing.T) {
	dir, err := os.MkdirTemp("", "unwritable")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	f := folder{t, dir}
	f.write("walk.yaml", walkSpec)
	binary, _ := exec.LookPath("coordinator")
	if out, err := exec.Command("sh", "-c", `cp "$1" "$2" && cd "$2" && mkdir -m 555 locked && chmod a+rx . coordinator walk.yaml`, "sh", binary, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	p := f.command([]string{"TMPDIR=/tmp"}, filepath.Join(dir, "coordinator"), "run", "walk.yaml", "--out", "locked/out")
	if os.Getuid() == 0 { // Root may write anywhere.
		p.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	if code := exitCode(p.Run()); code != 1 || !strings.Contains(p.stderr.String(), "cannot write locked/out: permission denied; choose a folder") {
		t.Errorf("exit code %d:\n%s", code, &p.stderr)
	}
}
