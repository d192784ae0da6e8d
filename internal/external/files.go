package external

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// Limits on the files that travel with one sweep.
const (
	maxFileBytes = 16 << 20
	maxFiles     = 1000
)

var errTooLarge = fmt.Errorf("the model's files pass the limit of %d MiB or %d files; put large data on every worker, and pass its absolute path as a parameter",
	maxFileBytes>>20, maxFiles)

// The helpers are in every scratch folder, unless the model has its own copy.
var (
	//go:embed ecosweep.R
	helperR []byte
	//go:embed ecosweep.py
	helperPython []byte
)

func isHelper(name string) bool { return name == "ecosweep.R" || name == "ecosweep.py" }

// Files holds the contents of a model's files by relative, slash-separated path.
type Files map[string][]byte

// checkName refuses a path that could leave the scratch folder on any system.
func checkName(name string) error {
	switch {
	case path.IsAbs(name) || name != path.Clean(name) || name == "." || strings.HasPrefix(name+"/", "../") || strings.HasPrefix(name[1:], ":"):
		return fmt.Errorf("%s is not inside the model's folder; move it there, and give its relative path", yamlread.Quote(name))
	case strings.ContainsAny(name, `\:`) || strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name):
		return fmt.Errorf("%s has a character that not every system allows in a file name; rename it", yamlread.Quote(name))
	}
	return nil
}

func (f Files) check() error {
	total := 0
	for _, data := range f {
		total += len(data)
	}
	if total > maxFileBytes || len(f) > maxFiles {
		return errTooLarge
	}
	folded := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if err := checkName(name); err != nil {
			return err
		}
		if other, taken := folded[strings.ToLower(name)]; taken {
			return fmt.Errorf("%s and %s are one file on Windows and macOS; rename one", yamlread.Quote(other), yamlread.Quote(name))
		}
		folded[strings.ToLower(name)] = name
	}
	return nil
}

// unpack writes the helpers and the files into a new folder. All are
// executable, since Windows has no such mark to send along.
func (f Files) unpack(dir string) error {
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, set := range []Files{{"ecosweep.R": helperR, "ecosweep.py": helperPython}, f} {
		for name, data := range set {
			if bytes.HasPrefix(data, []byte("#!")) {
				data = plainLineEnds(data) // Unix would take \r for part of the interpreter's name.
			}
			name = filepath.FromSlash(name)
			if err := errors.Join(root.MkdirAll(filepath.Dir(name), 0o700), root.WriteFile(name, data, 0o700)); err != nil {
				return err
			}
		}
	}
	return nil
}

// plainLineEnds drops what Windows editors add to text. Other data is unchanged.
func plainLineEnds(data []byte) []byte {
	if bytes.IndexByte(data, 0) >= 0 || !utf8.Valid(data) {
		return data
	}
	return bytes.ReplaceAll(bytes.TrimPrefix(data, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
}
