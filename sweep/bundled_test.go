package sweep

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// bundledSpecs lists the YAML files under configs, but for model files.
func bundledSpecs(t testing.TB) []string {
	t.Helper()
	var paths []string
	err := filepath.WalkDir("../configs", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".yaml" {
			return err
		}
		text, err := os.ReadFile(path)
		if regexp.MustCompile(`(?m)^model:`).Match(text) {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %d specs: %v", len(paths), err)
	}
	return paths
}

func TestBundledSpecsLoadAndRestore(t *testing.T) {
	for _, path := range bundledSpecs(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p, err := Load(path, Overrides{})
			if err != nil {
				t.Fatal(err)
			}
			checkRestores(t, p)
		})
	}
}
