package external

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ecosweep/ecosweep/engine"
)

var nan = math.NaN()

// inBoth runs a test on the same model in Python and in R.
func inBoth(t *testing.T, definition, python, r string, test func(*testing.T, *session)) {
	files := texts{"m.py": python, "m.R": r}
	for name, command := range map[string]string{"Python": pythonModel, "R": rModel} {
		t.Run(name, func(t *testing.T) { test(t, open(t, command+definition, files)) })
	}
}

func TestOnlyTheReplicateThatReturnsTextFails(t *testing.T) {
	inBoth(t, "outputs: [y]", `
import numpy as np
def simulate(params, replicate):
    return {"extra": [1, 2], "y": [1, 1.5, None, "lost", True, float("inf"), np.float32(0.5), np.bool_(False), 0.1 + 0.2, [1, 2], []][replicate - 1]}
`, `
simulate <- function(params, replicate)
  list(extra = 1:2, y = list(1L, 1.5, NA, "lost", TRUE, Inf, c(a = 0.5), FALSE, 0.1 + 0.2, 1:2, params$misspelt * 2)[[replicate]])
`, func(t *testing.T, s *session) {
		wantFirstOutputs(t, s.run(1, 11), 1.0, 1.5, nan, `output y is the text "lost"`, 1.0, nan, 0.5, 0.0, 0.30000000000000004, "return a single", "return a single")
	})
}

func TestShapesOfResult(t *testing.T) {
	inBoth(t, "outputs: [y]", `
import collections
def simulate(params, replicate):
    return [7, collections.namedtuple("R", "x y")(1, 8), {"y": 9}, {"Y": 1}, None][replicate - 1]
`, `
simulate <- function(params, replicate) list(7, c(x = 1, y = 8), data.frame(y = 9), list(Y = 1), NULL)[[replicate]]
`, func(t *testing.T, s *session) {
		wantFirstOutputs(t, s.run(1, 5), 7.0, 8.0, 9.0, "simulate returned Y but no y", "simulate returned")
	})
}

func TestParametersArriveIntact(t *testing.T) {
	t.Setenv("LC_ALL", "C")
	inBoth(t, `
params: {site: 'Å "b", \ :{}🐇', empty: "", N: 100, n: 2.0, λ: -1.5e-7, big: 1e20, seed: yes, off: false, digits: "12"}
outputs: {λ.ok: boolean, site: [x, 'Å "b", \ :{}🐇']}`, `
def simulate(p):
    assert type(p["N"]) is int and type(p["n"]) is float and p["seed"] is True
    rest = {"empty": "", "N": 100, "n": 2, "λ": -1.5e-7, "big": 1e20, "seed": True, "off": False, "digits": "12"}
    return {"site": p.pop("site"), "λ.ok": p == rest}
`, `
simulate <- function(p) list(site = factor(p$site),
  "λ.ok" = identical(p[-1], list(empty = "", N = 100, n = 2, "λ" = -1.5e-7, big = 1e20, seed = TRUE, off = FALSE, digits = "12")))
`, func(t *testing.T, s *session) {
		if r := s.run(1, 1)[0]; !slices.Equal(r.Outputs, []float64{1, 1}) {
			t.Errorf("got %v (%v), want true and the second label", r.Outputs, r.Err)
		}
	})
}

func TestAnErrorFailsItsReplicate(t *testing.T) {
	inBoth(t, "outputs: [y]", `
def simulate(params, replicate):
    print("working", end="")
    if replicate == 2:
        raise ValueError('no "prey"\nleft')
    return replicate
`, `
rm(list = ls())
paste0 <- c <- function(...) stop("masked")
simulate <- function(params, replicate) {
  cat("working")
  warning("careful")
  if (replicate == 2) stop('no "prey"\nleft')
  replicate
}
`, func(t *testing.T, s *session) {
		batch := s.run(1, 3)
		wantFirstOutputs(t, batch, 1.0, `Error: no "prey" left (`, 3.0)
		if text := batch[1].Err.Error(); !strings.HasSuffix(text, "(m.py, line 5)") && !strings.Contains(text, "(in simulate(") {
			t.Errorf("%q does not say where", text)
		}
	})
}

func TestScriptsFromWindows(t *testing.T) {
	inBoth(t, "outputs: [y]",
		"\ufeff# é\r\ndef simulate(params):\r\n    return 3\r\nif __name__ == '__main__':\r\n    exit(1)",
		"\ufeff# é\r\nsimulate <- function(params) {\r\n  3\r\n}",
		func(t *testing.T, s *session) { wantFirstOutputs(t, s.run(1, 1), 3.0) })
}

func TestAScriptThatCannotStartStopsTheRunner(t *testing.T) {
	for _, tc := range []struct{ python, r, want string }{
		{"x = 1", "x <- 1", "defines no function simulate(params)"},
		{"def simulate(r, K): pass", "simulate <- function(r, K) 1", "must take the parameters as one"},
		{"open('counts.csv')", "read.csv('counts.csv')", "list it under files"},
		{"import absentpackage", "library(absentpackage)", "absentpackage"},
		{"x = 1\ny = )oops", "x <- 1\ny = )oops", "y = )"},
	} {
		inBoth(t, "outputs: [y]", tc.python, tc.r, func(t *testing.T, s *session) {
			err := s.Run(t.Context(), s.batch(1, 1000))
			wantError(t, err, "failed while starting (exit status 1)", tc.want)
			if strings.Contains(err.Error(), "ecosweep-model-") {
				t.Errorf("%q names the scratch folder", err)
			}
		})
	}
}

// Every way of drawing must give uniform numbers that differ between replicates,
// and that do not depend on what the process ran before.
func TestSeeding(t *testing.T) {
	for name, tc := range map[string]struct{ command, script string }{
		"random":             {pythonModel, "import random\ndef simulate(p): return random.random()"},
		"a global Random":    {pythonModel, "import random\ng = random.Random()\ndef simulate(p): return g.random()"},
		"numpy's functions":  {pythonModel, "import numpy as np\ndef simulate(p): return np.random.rand()"},
		"a late import":      {pythonModel, "def simulate(p):\n    import numpy as np\n    return np.random.rand()"},
		"default_rng":        {pythonModel, "from numpy.random import default_rng\ndef simulate(p): return default_rng().random()"},
		"a global Generator": {pythonModel, "import numpy as np\ng = np.random.default_rng(42)\ndef simulate(p): return g.random()"},
		"the rng argument":   {pythonModel, "def simulate(p, rng): return rng.random()"},
		"a draw on loading":  {pythonModel, "import numpy as np\nx = np.random.rand()\ndef simulate(p, seed): return (x + seed / 2**53) % 1"},
		"runif":              {rModel, "set.seed(1)\nRNGkind('Mersenne')\nsimulate <- function(p) runif(1)"},
		"rnorm":              {rModel, "x <- runif(1)\nsimulate <- function(p) (x + pnorm(rnorm(1))) %% 1"},
	} {
		t.Run(name, func(t *testing.T) {
			const n = 500
			definition, files := tc.command+"outputs: [y]", texts{"m.py": tc.script, "m.R": tc.script}
			batch := open(t, definition, files).run(1, n)
			wantFirstOutputs(t, open(t, definition, files).run(7, 8), batch[6].Outputs[0], batch[7].Outputs[0])
			checkUniform(t, batch)
		})
	}
}

func checkUniform(t *testing.T, batch []engine.Replicate) {
	t.Helper()
	var draws []float64
	for _, r := range batch {
		draws = append(draws, r.Outputs[0])
	}
	n := float64(len(draws))
	if lag := stat.Correlation(draws[1:], draws[:len(draws)-1], nil); !(math.Abs(lag) < 4/math.Sqrt(n)) {
		t.Errorf("neighbouring replicates have correlation %v", lag)
	}
	slices.Sort(draws)
	for i, x := range draws {
		// Kolmogorov's bound, passed one time in 10,000.
		if !(math.Abs(x-float64(i)/n) < 2.23/math.Sqrt(n)) || i > 0 && x == draws[i-1] {
			t.Fatalf("draw %d of %v in order is %v", i, n, x)
		}
	}
}
