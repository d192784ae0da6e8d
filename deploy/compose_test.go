//go:build deploy && linux

package deploy

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/results"
)

// A stack is docker-compose.yml under a project name of its own.
type stack struct {
	shell
	tool            []string
	project, folder string
	owner           int
}

func newStack(t *testing.T) (s stack, bin string) {
	for _, tool := range [][]string{{"docker-compose"}, {"docker", "compose"}} {
		if exec.Command(tool[0], append(tool[1:], "version")...).Run() == nil {
			s.tool = tool
		}
	}
	if s.tool == nil || exec.Command("docker", "info").Run() != nil {
		t.Skip("needs Docker and Compose")
	}
	s.project, s.folder, s.owner = "ecosweep-test-"+strings.ToLower(rand.Text()[:8]), t.TempDir(), os.Getuid()
	goImage, natsImage, label := s.project+"-go", s.project+"-nats", "ecosweep.test="+s.project
	s.shell = shell{t, []string{
		"COMPOSE_PROJECT_NAME=" + s.project, "COMPOSE_HTTP_TIMEOUT=600", "ECOSWEEP_FOLDER=" + s.folder, "ECOSWEEP_GO_IMAGE=" + goImage,
		"ECOSWEEP_NATS_IMAGE=" + natsImage, "ECOSWEEP_SPEC=sweep.yaml", "ECOSWEEP_SLOTS=1", "ECOSWEEP_LEASE=3s",
	}}
	if s.owner == 0 {
		s.owner = 4321
		s.must(os.Chown(s.folder, s.owner, s.owner))
	}
	t.Cleanup(func() {
		if t.Failed() {
			logs, _ := s.command(s.tool[0], append(s.tool[1:], "logs", "--tail", "40")...).CombinedOutput()
			t.Logf("%s", logs)
		}
		s.compose("down", "--volumes", "--timeout", "1")
		s.run("docker", "container", "prune", "--force", "--filter", "label="+label)
		_ = s.command("docker", "image", "rm", s.project+"_worker", s.project+"_coordinator", s.project+"-worker", s.project+"-coordinator").Run() // Compose 1 and 2
		s.run("docker", "image", "prune", "--all", "--force", "--filter", "label="+label)
	})
	bin = s.build("./cmd/coordinator")
	s.importImage(natsImage, label, s.build("github.com/nats-io/nats-server/v2"), nil, "PATH=/usr/local/bin:/bin")
	s.importGoImage(goImage, label)
	return s, bin
}

func (s stack) compose(args ...string) string {
	s.Helper()
	return s.run(s.tool[0], slices.Concat(s.tool[1:], args)...)
}

func (s stack) inspect(format string, containers ...string) string {
	return s.run("docker", append([]string{"inspect", "--format", format}, containers...)...)
}

func (s stack) writeSpec(replicates int) string {
	path := filepath.Join(s.folder, "sweep.yaml")
	s.must(os.WriteFile(path, fmt.Appendf(nil, `model:
  state: {X: 1000}
  events: [{rate: 1000, change: {X: 1}}, {rate: X, change: {X: -1}}]
  method: ssa
  time: 200
replicates: %d
`, replicates), 0o644))
	return path
}

func TestCompose(t *testing.T) {
	s, bin := newStack(t)
	dir := filepath.Join(s.folder, "runs", "sweep")
	status := func() (done int64, detail cluster.Status) {
		stored, _ := results.ReadStatus(dir)
		_ = json.Unmarshal(stored.Detail, &detail)
		return stored.Done, detail
	}

	// The documented command.
	spec := s.writeSpec(100)
	s.compose("up", "--build", "--scale", "worker=3", "--exit-code-from", "coordinator")
	s.compare(bin, spec, dir)
	info, err := os.Stat(filepath.Join(dir, "replicates.parquet"))
	if s.must(err); int(info.Sys().(*syscall.Stat_t).Uid) != s.owner {
		t.Errorf("the results belong to user %d, want %d", info.Sys().(*syscall.Stat_t).Uid, s.owner)
	}

	// The same sweep, extended, through two partitions.
	s.writeSpec(10_000)
	s.compose("up", "--detach", "--scale", "worker=3")
	workers, coordinator := strings.Fields(s.compose("ps", "--quiet", "worker")), s.compose("ps", "--quiet", "coordinator")
	network := func(verb string, containers ...string) {
		for _, container := range containers {
			s.run("docker", "network", verb, s.project+"_default", container)
		}
	}
	s.await("three workers are busy", func() bool {
		_, now := status()
		return len(now.Workers) == 3 && !slices.ContainsFunc(now.Workers, func(w cluster.WorkerStatus) bool { return w.Busy == 0 })
	})
	network("disconnect", workers...)
	s.await("their jobs are taken back", func() bool { _, now := status(); return len(now.Workers) == 0 && now.Retries > 0 })
	if user := s.inspect("{{.Config.User}}", workers[0]); user != "65532:65532" {
		t.Errorf("a worker runs as %q", user)
	}
	if ports := s.inspect("{{range .HostConfig.PortBindings}}{{.}}{{end}}", strings.Fields(s.compose("ps", "--quiet"))...); ports != "" {
		t.Errorf("ports are published: %s", ports)
	}
	before, _ := status()
	network("connect", workers...)
	s.await("the sweep moves again", func() bool { done, _ := status(); return done > before })
	network("disconnect", coordinator)
	s.await("the coordinator misses the server", func() bool { _, now := status(); return strings.Contains(now.Waiting, "out of reach") })
	network("connect", coordinator)
	s.await("the coordinator ends", func() bool { return s.inspect("{{.State.Running}}", coordinator) == "false" })
	if code := s.inspect("{{.State.ExitCode}}", coordinator); code != "0" {
		t.Fatalf("the coordinator exited with %s", code)
	}
	s.compare(bin, spec, dir)
}
