package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

// A tool runs baselines. Given a size and a stride, its program prints the
// seconds that the work took, and then each replicate's answer.
type tool struct {
	name string
	// cores is how many it uses. Its speed is scaled to two.
	cores int
	// prepare returns the command for a workload, or why the tool cannot run here.
	prepare func(l *lab, workload string) ([]string, error)
}

var (
	plainC = &tool{"C", 1, func(l *lab, workload string) ([]string, error) {
		program := l.path(workload + "-c")
		_, err := measure(l.command("cc", "-O3", "-march=native", "-o", program, "c/"+workload+".c", "-lm"))
		return []string{program}, err
	}}
	dask       = daskTool("batched")
	daskSingle = daskTool("single")
	future     = &tool{"R future.apply", 2, func(l *lab, workload string) ([]string, error) {
		_, err := measure(l.command(l.rscript, "-e", `invisible(find.package("deSolve")); invisible(find.package("future.apply"))`))
		return []string{l.rscript, "r/baseline.R", workload}, err
	}}
)

func daskTool(mode string) *tool {
	return &tool{"Dask", 2, func(l *lab, workload string) ([]string, error) {
		system, _ := exec.LookPath("/usr/bin/python3") // where Debian's packages are
		python := cmp.Or(l.python, system, "python3")
		const check = `import importlib.metadata as m; [m.version(p) for p in ("distributed", "numba", "scipy")]`
		_, err := measure(l.command(python, "-c", check))
		return []string{python, "python/baseline.py", workload, mode}, err
	}}
}

// runBaseline returns the seconds that a baseline reports, and its answers.
func (l *lab) runBaseline(command []string, size, stride int) (seconds float64, answers []float64, err error) {
	var stdout bytes.Buffer
	cmd := l.command(command[0], command[1:]...)
	cmd.Args, cmd.Stdout = append(cmd.Args, strconv.Itoa(size), strconv.Itoa(stride)), &stdout
	if _, err := measure(cmd); err != nil {
		return 0, nil, err
	}
	for field := range strings.FieldsSeq(stdout.String()) {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return 0, nil, fmt.Errorf("%v printed %q, which is not a number", command, field)
		}
		answers = append(answers, x)
	}
	if len(answers) == 0 {
		return 0, nil, fmt.Errorf("%v printed nothing", command)
	}
	return answers[0], answers[1:], nil
}
