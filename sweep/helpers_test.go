package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

// pond declares a parameter and an output of every kind. No test runs it.
type pond struct{}

func init() { engine.Register(pond{}) }

func (pond) Describe() engine.Description {
	return engine.Description{
		Name: "pond", Version: "1", States: []string{"X", "Y"},
		Params: []engine.Param{
			{Name: "r", Default: engine.Value{Num: 0.5}, Unit: "1/year"},
			{Name: "K", Default: engine.Value{Num: 100}, Range: engine.Above(0)},
			{Name: "death", Default: engine.Value{Num: 0.1}, Range: engine.Between(0, 1)},
			{Name: "founders", Kind: engine.Integer, Default: engine.Value{Num: 10}, Range: engine.AtLeast(0)},
			{Name: "fish", Kind: engine.Bool},
			{Name: "method", Kind: engine.Text, Default: engine.Value{Text: "sde"}, Choices: []string{"ode", "sde", "ssa"}},
			{Name: "site", Kind: engine.Text, Default: engine.Value{Text: "north"}},
			{Name: "N"}, {Name: "n"}, {Name: "y"}, {Name: "on"}, {Name: "no"},
		},
		Outputs: []engine.Output{
			{Name: "size"},
			{Name: "extinct", Kind: engine.Bool},
			{Name: "outcome", Kind: engine.Text, Choices: []string{"coexist", "exclude"}},
			{Name: "predicted", Kind: engine.Text, Choices: []string{"unknown", "exclude", "coexist"}},
			{Name: "N"},
		},
	}
}

func (pond) Check(params []engine.Value) error {
	if params[3].Num > 1000*params[1].Num {
		return errors.New("the founders do not fit; raise K")
	}
	return nil
}

func (pond) Run(context.Context, *engine.Replicate) error { return errors.ErrUnsupported }

func write(t testing.TB, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

// try loads a spec for the pond model; text starts on line 2.
func try(t testing.TB, text string, set ...string) (*Plan, error) {
	t.Helper()
	return Load(write(t, filepath.Join(t.TempDir(), "s.yaml"), "model: pond\n"+text), Overrides{Set: set})
}

// load is try for a valid spec, and also checks that it survives being stored.
func load(t testing.TB, text string, set ...string) *Plan {
	t.Helper()
	p, err := try(t, text, set...)
	if err != nil {
		t.Fatal(err)
	}
	checkRestores(t, p)
	return p
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// checkRestores compares a plan with its restored form, on up to 200 points.
func checkRestores(t failer, p *Plan) {
	t.Helper()
	stored, err := json.MarshalIndent(p.Resolved(), "", "  ") // as a manifest holds it
	if err != nil {
		t.Fatalf("%v", err)
	}
	q, err := Restore(stored, p.Description)
	if err != nil {
		t.Fatalf("%v\nin %s", err, p.Resolved())
	}
	public := func(p *Plan) []any {
		return []any{p.Name, p.Seed, p.Replicates, p.CommonRandomNumbers, p.Series, p.Columns, p.Claims, p.Plots, p.Len(), string(p.Resolved())}
	}
	if !reflect.DeepEqual(public(p), public(q)) {
		t.Fatalf("restored\n%+v\nfrom\n%+v", public(q), public(p))
	}
	for n := 1; n <= p.Len(); n += 1 + p.Len()/200 {
		if a, b := spell(p.Point(n)), spell(q.Point(n)); a != b {
			t.Fatalf("restored %s from %s", b, a)
		}
	}
}

func spell(p *Point) string { return fmt.Sprint(p.Number, p.Group, p.Row, p.Columns, p.Params) }

// rows spells the header and every point, separated by "; ".
func rows(p *Plan) string {
	var header []string
	for _, c := range p.Columns {
		header = append(header, c.Name)
	}
	lines := []string{strings.Join(header, " ")}
	for point := range p.Points() {
		var cells []string
		for i, c := range p.Columns {
			cells = append(cells, c.Kind.Format(point.Columns[i]))
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "; ")
}

func numbers(p *Plan, name string) []float64 {
	var values []float64
	i := p.ColumnIndex(name)
	for point := range p.Points() {
		values = append(values, point.Columns[i].Num)
	}
	return values
}

// checkMistakes wants one line of err for each of want, holding that text.
func checkMistakes(t *testing.T, err error, want ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want %q", want)
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) != len(want) {
		t.Fatalf("got\n%v\nwant %q", err, want)
	}
	for i, line := range lines {
		if !strings.Contains(line, want[i]) {
			t.Errorf("got %s\nwant %s", line, want[i])
		}
	}
}
