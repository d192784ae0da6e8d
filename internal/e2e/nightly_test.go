package e2e

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

// A broken model is habitat-selection with a bug: α12 in habitat A is too large.
type broken struct {
	engine.Model
	name   string
	factor float64
}

func init() {
	m, _ := engine.Lookup("habitat-selection")
	engine.Register(broken{m, "badly-broken", 2})
	engine.Register(broken{m, "slightly-broken", 1.08})
}

func (b broken) Describe() engine.Description {
	d := b.Model.Describe()
	d.Name = b.name
	return d
}

func (b broken) Run(ctx context.Context, r *engine.Replicate) error {
	d, own := b.Describe(), r.Params
	defer func() { r.Params = own }()
	r.Params = slices.Clone(own)
	r.Params[d.ParamIndex("alpha_12A")].Num *= b.factor
	return b.Model.Run(ctx, r)
}

func TestABrokenModelFailsTheNightlyRun(t *testing.T) {
	t.Parallel()
	sh := testenv.Tool(t, "sh")
	script, _ := filepath.Abs("../../deploy/nightly/nightly.sh")
	f := newFolder(t, nil)
	f.coordinator("init", "nightly")
	spec, err := os.ReadFile(filepath.Join(f.dir, "nightly", "nightly-morris.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	for _, night := range []struct {
		model, seed string
		code        int
		says        string
	}{
		{"habitat-selection", "1", 0, "Kept this run as results/baseline"},
		{"habitat-selection", "2", 0, "distributions are tested"},
		{"slightly-broken", "3", 3, "drift at "},
		{"badly-broken", "4", 3, "FAIL       Without predators, isodars measure competition"},
	} {
		smaller := strings.NewReplacer("model: habitat-selection", "model: "+night.model, "count: 40", "count: 5", "replicates: 100", "replicates: 40")
		f.write("morris.yaml", smaller.Replace(string(spec)))
		p := f.command(nil, sh, script, "morris.yaml", "results", night.seed)
		if code := exitCode(p.Run()); code != night.code || !strings.Contains(p.stdout.String(), night.says) {
			t.Errorf("%s: exit code %d, want %d with %q:\n%s%s", night.model, code, night.code, night.says, &p.stdout, &p.stderr)
		}
	}
}
