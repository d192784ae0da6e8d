//go:build deploy && linux

package deploy

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

func TestSlurm(t *testing.T) {
	for _, tool := range []string{"slurmctld", "slurmd", "sbatch", "munged", "unshare", "ip"} {
		testenv.Tool(t, tool)
	}
	if os.Getuid() != 0 {
		t.Skip("needs root, to start Slurm")
	}
	s := shell{T: t}
	bin, folder := s.build("./cmd/coordinator", "./cmd/worker"), filepath.Join(t.TempDir(), "my runs")
	spec := filepath.Join(folder, "a sweep.yaml")
	s.must(os.Mkdir(folder, 0o755))
	s.must(os.WriteFile(spec, []byte("model: habitat-selection\nreplicates: 500\n"), 0o644))
	script, err := filepath.Abs("slurm.sh")
	s.must(err)

	slurm := shell{t, []string{"PATH=" + bin + ":" + os.Getenv("PATH"), "WORKERS=2", "WORKER_CPUS=1", "ECOSWEEP_LISTEN=127.0.0.1:0"}}
	t.Log(slurm.run("unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc",
		"bash", "deploy/testdata/one-node-slurm.sh", t.TempDir(), folder, script, "a sweep.yaml", "--out", "run"))
	s.compare(bin, spec, filepath.Join(folder, "run"))
	if left, _ := filepath.Glob(filepath.Join(folder, ".ecosweep-access*")); len(left) > 0 {
		t.Errorf("credentials are left: %v", left)
	}
}
