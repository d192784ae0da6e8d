package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// followPage does what a page of the docs tells its reader to do. It saves each
// block that is introduced by "as `NAME`", appends those introduced by "the end
// of `NAME`", and runs the sh blocks. It returns what they print.
func (f folder) followPage(page string, env ...string) (printed string) {
	f.Helper()
	checkout, err := filepath.Abs("../..")
	if err != nil {
		f.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(checkout, "docs", page))
	if err != nil {
		f.Fatal(err)
	}
	blocks := regexp.MustCompile("(?m)((?:^.+\n)+)\n```(\\w+)\n((?s:.*?))^```$")
	target := regexp.MustCompile("(?i)(?:saved? .*as|(end of)) `([\\w.-]+)`")
	files := map[string]string{}
	// A block may directly follow another, so mark where each ends.
	for _, block := range blocks.FindAllStringSubmatch(strings.ReplaceAll(string(text), "```\n\n```", "```\n\n.\n\n```"), -1) {
		introduction, language, body := block[1], block[2], block[3]
		if language == "sh" {
			script := strings.ReplaceAll(body, "../ecosweep", `"$CHECKOUT"`)
			p := f.command(append(env, "CHECKOUT="+checkout), testenv.Tool(f, "sh"), "-ec", script)
			if err := p.Run(); err != nil {
				f.Fatalf("%s: %s%v\n%s%s", page, body, err, &p.stdout, &p.stderr)
			}
			printed += p.stdout.String() + p.stderr.String()
		} else if m := target.FindStringSubmatch(introduction); m != nil {
			if m[1] == "" {
				files[m[2]] = ""
			}
			files[m[2]] += body
			f.write(m[2], files[m[2]])
		}
	}
	return printed
}

// withInterpreters returns a PATH setting whose python3 has NumPy.
func withInterpreters(t *testing.T) string {
	testenv.R(t)
	return "PATH=" + strings.Join([]string{
		filepath.Dir(testenv.Tool(t, "coordinator")), filepath.Dir(testenv.Python(t, "numpy")), os.Getenv("PATH"),
	}, string(os.PathListSeparator))
}

func (f folder) wantDone(run string, replicates int) {
	f.Helper()
	if got := f.status(run); got.Done != replicates || got.Total != replicates {
		f.Errorf("%s: got %+v, want %d replicates done", run, got, replicates)
	}
}

func TestTutorial(t *testing.T) {
	f := newFolder(t, nil)
	printed := f.followPage("tutorial.md")
	f.wantDone("runs/voles", 30_000)
	report, err := os.ReadFile(filepath.Join(f.dir, "runs", "voles", "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"10,000 already done", "Claims: 1 pass, 0 fail", "Risk of extinction", "<svg"} {
		if !strings.Contains(printed+string(report), want) {
			t.Errorf("neither the terminal nor the report shows %q", want)
		}
	}
}

func TestExternalModelsPage(t *testing.T) {
	f := newFolder(t, nil)
	f.followPage("external-models.md", withInterpreters(t))
	f.wantDone("runs/growth-r", 600)
	f.wantDone("runs/growth-python", 600)
	f.wantDone("runs/coin", 1000)
}

// The page builds examples/gomodel as a module of its own.
func TestGoModelsPage(t *testing.T) {
	testenv.Tool(t, "go")
	sums, err := os.ReadFile("../../go.sum")
	if err != nil {
		t.Fatal(err)
	}
	f := newFolder(t, map[string]string{"go.sum": string(sums)}) // so that it needs no network
	if printed := f.followPage("go-models.md", "GOPROXY=off", "GOSUMDB=off", "GOWORK=off"); !strings.Contains(printed, "mean offspring") {
		t.Errorf("the model's parameters are not listed:\n%s", printed)
	}
	f.wantDone("runs/founders", 60_000)
	worker := f.command(nil, filepath.Join(f.dir, "worker"), "--help")
	if err := worker.Run(); err != nil || !strings.Contains(worker.stdout.String(), "--idle-exit") {
		t.Errorf("the copy is no worker: %v\n%s", err, &worker.stdout)
	}
}

// Each example must run from `init` alone, and its claims must hold.
func TestExamples(t *testing.T) {
	specs, _ := filepath.Glob("../../configs/examples/*.yaml")
	if len(specs) == 0 {
		t.Fatal("found no examples")
	}
	for _, spec := range specs {
		t.Run(filepath.Base(spec), func(t *testing.T) {
			f, name := newFolder(t, nil), strings.TrimSuffix(filepath.Base(spec), ".yaml")
			var env []string
			if strings.HasSuffix(name, "-model") {
				env = append(env, withInterpreters(t))
			}
			f.coordinator("init", name)
			if p := f.command(env, "coordinator", "run", name+".yaml"); p.Run() != nil {
				t.Fatalf("%s%s", &p.stdout, &p.stderr)
			}
			f.coordinator("check", "runs/"+name)
		})
	}
}
