// Package testenv finds what tests need beyond Go. A test skips when that is
// absent, with a reason that starts "needs "; .ci/run fails on such a skip.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Tool returns the path of the first of the named programs that is installed.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skipf("needs %s", strings.Join(names, " or "))
	return ""
}

// Python returns a Python 3 that can import the modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	check := "import " + strings.Join(append([]string{"sys"}, modules...), ", ")
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if path, err := exec.LookPath(name); err == nil && exec.Command(path, "-c", check).Run() == nil {
			return path
		}
	}
	t.Skipf("needs python3 that can %s", check)
	return ""
}

// R returns an Rscript that has the packages.
func R(t testing.TB, packages ...string) string {
	t.Helper()
	path := Tool(t, "Rscript")
	for _, name := range packages {
		if exec.Command(path, "-e", "loadNamespace('"+name+"')").Run() != nil {
			t.Skipf("needs the R package %s", name)
		}
	}
	return path
}

// Data returns the folder of a public reference data set.
func Data(t testing.TB, set string) string {
	t.Helper()
	root := os.Getenv("ECOSWEEP_REFERENCE_DATA")
	if root == "" {
		t.Skipf("needs the %s data: set ECOSWEEP_REFERENCE_DATA to the folder that holds it", set)
	}
	return filepath.Join(root, set)
}

// Long says whether ECOSWEEP_LONG asks for the checks that take minutes.
func Long() bool { return os.Getenv("ECOSWEEP_LONG") != "" }
