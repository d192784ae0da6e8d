//go:build unix

package clustertest

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/cluster/probe"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

func TestEveryWorkerDies(t *testing.T) {
	s := newSite(t, sweepOf(50_000))
	s.run()
	w := s.worker(slow, "--name", "doomed")
	s.atWork("doomed")
	spawn(t, s.dir, "coordinator", "status", "run").exits(0, "retries")
	w.kill()
	s.await("the workers are missed", func(now status) bool { return now.Waiting != "" })
	s.coordinator.says("no workers")
	spawn(t, s.dir, "coordinator", "status", "run").exits(0, "no workers")
	s.finish()
}

// The same replicate is running each time, which is all that a replicate that
// kills its workers would show.
func TestWallTimeKillsFailNoReplicate(t *testing.T) {
	s := newSite(t, "model: probe\n")
	s.run("--lease", "400ms")
	for n := range 10 {
		name := fmt.Sprint("w", n)
		w := s.worker(probe.DelayVariable+"=1h", "--name", name)
		s.await(name+" has the job", func(now status) bool {
			return len(now.Workers) == 1 && now.Workers[0].Name == name && now.Workers[0].Busy == 1
		})
		w.kill()
	}
	s.await("all ten are counted", func(now status) bool { return now.Retries >= 10 })
	s.finish()
}

func TestReplicateThatKillsWorkersFailsAlone(t *testing.T) {
	s := newSite(t, "model: probe\nreplicates: 500\ncases: [{kill: 0}, {kill: 77}]\n")
	s.run()
	killed := 0
	for w := s.worker(); s.coordinator.alive(); {
		select {
		case <-w.ended:
			if killed++; killed > 2 {
				t.Fatal("the replicate goes on killing workers")
			}
			w = s.worker()
		case <-s.coordinator.ended:
		}
	}
	s.coordinator.exits(1, "stack overflow", "--point 2 --replicate 77")
	if n := strings.Count(s.export("run", "replicates"), "killed its process"); n != 1 || killed == 0 {
		t.Errorf("%d replicates failed, after %d workers died", n, killed)
	}
	s.compare(1, "--isolate")
}

func TestSlowWorkerDoesNotHoldUpTheEnd(t *testing.T) {
	s := newSite(t, sweepOf(1000))
	s.run("--lease", "10s")
	s.worker(probe.DelayVariable + "=1h")
	s.await("the slow worker has jobs", func(now status) bool { return len(now.Workers) == 1 && now.Workers[0].Busy == 2 })
	s.finish()
}

func TestMisfitsAreTurnedAwayAndTheSweepGoesOn(t *testing.T) {
	s := newSite(t, "model: probe-batched\nreplicates: 100000\n")
	s.run()
	s.worker(slow, "--name", "good")
	s.atWork("good")
	const versions = "the worker has version 2 of the model probe-batched, but the coordinator has version 1"
	s.worker(probe.VersionVariable+"=2").exits(1, versions)
	s.worker(probe.BrokenVariable+"=no licence here").exits(1, "no licence here")
	s.worker()
	s.coordinator.exits(0, versions, "no licence here")
}

func TestMissingProgramStopsTheSweep(t *testing.T) {
	s := newSite(t, "model: {command: [no-such-program], outputs: [y]}\nreplicates: 100\n")
	s.run()
	s.worker("--allow-commands").exits(1, "no-such-program")
	s.coordinator.exits(1, "no worker can run the model", "no-such-program")
}

func TestWorkerNeedsNoneOfTheCoordinatorsFiles(t *testing.T) {
	python := testenv.Python(t)
	s := newSite(t, fmt.Sprintf("model: {command: [%s, model.py], files: [model.py, big.txt], outputs: [y]}\nreplicates: 50\n", python))
	files := map[string]string{"big.txt": strings.Repeat("7", 3<<20), "model.py": `import json, sys
size = len(open("big.txt").read())
for line in sys.stdin:
    print(json.dumps({"y": size + json.loads(line)["seed"] % 10}), flush=True)
`}
	for name, content := range files {
		s.write(name, content)
	}
	s.run()
	for name := range files {
		must(t, os.Remove(filepath.Join(s.dir, name)))
	}
	s.worker("--allow-commands")
	s.coordinator.exits(0)
	for name, content := range files {
		s.write(name, content)
	}
	s.compare(0)
}

func TestSecretsStayOutOfLogsAndResults(t *testing.T) {
	s := newSite(t, sweepOf(100))
	s.useBrokers(1)
	s.run("--log-format", "json", "--log-level", "debug")
	wrong := s.worker("ECOSWEEP_NATS_PASSWORD=third-secret").exits(1, "refused the credentials")
	wrong += spawn(t, s.dir, "coordinator", append([]string{"run", "sweep.yaml", "--out", "other"}, s.workFlags...)...).exits(1, "denied a subject")
	w := s.worker("--log-format", "json", "--log-level", "debug")
	text := wrong + s.coordinator.exits(0) + w.log()
	for line := range strings.Lines(w.log()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("not JSON: %s", line)
		}
	}
	must(t, filepath.WalkDir(filepath.Join(s.dir, "run"), func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		text += string(data)
		return err
	}))
	if strings.Contains(text, "-secret") {
		t.Error("a password was written")
	}
}

func TestUsageMistakes(t *testing.T) {
	s := newSite(t, sweepOf(100))
	for line, want := range map[string]string{
		"coordinator run sweep.yaml --workers 0":                                             "or 0 with --listen",
		"coordinator run sweep.yaml --listen 127.0.0.1:0":                                    "add --access FILE",
		"coordinator run sweep.yaml --access a.json":                                         "add --listen HOST:PORT",
		"coordinator run sweep.yaml --listen 4222 --access a.json":                           "write HOST:PORT",
		"coordinator run sweep.yaml --listen 127.0.0.1:0 --access runs/sweep/a.json":         "inside the run's folder",
		"coordinator run sweep.yaml --listen 127.0.0.1:0 --access sweep.yaml":                "not an access file",
		"coordinator run sweep.yaml --listen 127.0.0.1:0 --access a.json --nats 127.0.0.1:1": "give one",
		"coordinator run sweep.yaml --lease 1ms":                                             "use 200ms to",
		"worker":                                                                             "give --access FILE",
		"worker --access missing.json":                                                       "missing.json: no such file",
		"worker --access a.json --slots 0":                                                   "use 1 to",
		"worker --nats 127.0.0.1:1 --nats-creds missing.creds":                               "missing.creds: no such file",
		"worker --nats 127.0.0.1:1 --nats-cert sweep.yaml":                                   "give both",
	} {
		words := strings.Fields(line)
		spawn(t, s.dir, words[0], words[1:]...).exits(2, want)
	}
	for _, name := range []string{"runs", "a.json"} {
		if _, err := os.Stat(filepath.Join(s.dir, name)); err == nil {
			t.Errorf("%s was made", name)
		}
	}
}
