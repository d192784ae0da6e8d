package external

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// Collect loads, from the folder of r's file, what a definition lists under
// `files` and the files that its command names. It records mistakes in r.
func Collect(r *yamlread.Reader, node *yaml.Node) Files {
	// Read reports the mistakes that are not about files.
	quiet := &yamlread.Reader{Errs: new(diag.List)}
	fields := readFields(quiet, node)
	c := collector{dir: filepath.Dir(r.File), files: Files{}}
	if !yamlread.IsNull(fields["files"]) {
		for _, item := range yamlread.OneOrMore(fields["files"]) {
			if name, ok := r.String(item, "an entry of files"); ok {
				if err := c.add(slashed(name)); err != nil {
					r.Add(item, err)
				}
			}
		}
	}
	command := readCommand(quiet, fields["command"])
	for i, word := range command {
		name := slashed(word)
		info, err := os.Stat(c.path(name))
		// A helper's script must exist; other words need not be files at all.
		script := i > 0 && isHelper(command[i-1])
		if !path.IsAbs(name) && !filepath.IsAbs(word) && (script || err == nil && info.Mode().IsRegular()) {
			if err := c.add(name); err != nil {
				r.Add(fields["command"], err)
			} else if script && isUTF16(c.files[name]) {
				r.Errorf(fields["command"], "%s is saved as UTF-16, which R and Python cannot run; save it as UTF-8", yamlread.Quote(name))
			}
		}
	}
	return c.files
}

func isUTF16(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
}

func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

type collector struct {
	dir     string
	files   Files
	bytes   int64
	visited int // bounds the walk, which links could make endless
}

func (c *collector) path(name string) string { return filepath.Join(c.dir, filepath.FromSlash(name)) }

// add loads a file, or a folder without its hidden files.
func (c *collector) add(name string) error {
	if name == "." {
		return errors.New("files cannot be the whole folder, which also holds results; list the files or subfolders that the model needs")
	}
	if err := checkName(name); err != nil {
		return err
	}
	if _, loaded := c.files[name]; loaded {
		return nil
	}
	info, err := os.Stat(c.path(name))
	c.visited++
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no file %s; %s", yamlread.Quote(name), c.suggest(name))
	case err != nil:
		return err
	case c.visited > 2*maxFiles:
		return errTooLarge
	case info.IsDir():
		return c.addFolder(name)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not an ordinary file; remove it", yamlread.Quote(name))
	case c.bytes+info.Size() > maxFileBytes || len(c.files) == maxFiles:
		return fmt.Errorf("with %s, %w", yamlread.Quote(name), errTooLarge)
	}
	c.bytes += info.Size()
	c.files[name], err = os.ReadFile(c.path(name))
	return err
}

func (c *collector) addFolder(name string) error {
	entries, err := os.ReadDir(c.path(name))
	if err != nil {
		return err
	}
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), ".") && e.Name() != "__pycache__" {
			if err := c.add(name + "/" + e.Name()); err != nil {
				return err
			}
		}
	}
	return nil
}

// suggest returns the fix for a missing file.
func (c *collector) suggest(name string) string {
	if strings.ContainsAny(name, "*?") {
		return "patterns are not expanded, so list each file, or their folder"
	}
	entries, _ := os.ReadDir(c.path(path.Dir(name)))
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	if fix := diag.Suggest(path.Base(name), names); strings.HasSuffix(fix, "?") {
		return fix
	}
	return "give its path relative to this file"
}
