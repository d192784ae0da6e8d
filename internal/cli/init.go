package cli

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/diag"
)

func newInitCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "init [NAME]",
		Short: "Write a bundled spec into this folder, or list them",
		Args:  needs("a bundled spec's name", 0, 1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return slices.Sorted(maps.Keys(a.bundles())), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			bundles := a.bundles()
			names := slices.Sorted(maps.Keys(bundles))
			if len(args) == 0 {
				var rows [][]string
				for _, name := range names {
					rows = append(rows, []string{name, bundles[name].title})
				}
				printTable(a.stdout, rows)
				a.log.Info("`coordinator init NAME` writes one into this folder.")
				return nil
			}
			name := strings.TrimSuffix(args[0], ".yaml")
			if b, ok := bundles[name]; ok {
				return a.unpack(b)
			}
			fix := diag.Suggest(name, names)
			if related := slices.DeleteFunc(names, func(n string) bool { return bundles[n].model != name }); len(related) > 0 {
				fix = "that model's specs are " + strings.Join(related, ", ")
			}
			return usagef("there is no bundled spec %q; %s. `coordinator init` lists them all", name, fix)
		},
	}
}

// A bundle is a spec with the files that it needs, or a folder of specs.
type bundle struct {
	title, model string
	target       string            // what to run
	files        map[string]string // bundled path by local path
}

func (a *app) bundles() map[string]bundle {
	bundles := map[string]bundle{}
	top, _ := fs.Glob(a.configs, "*.*")
	nested, _ := fs.Glob(a.configs, "*/*.*")
	all := append(top, nested...)
	for _, file := range all {
		if folder := path.Dir(file); folder != "." {
			if _, ok := bundles[folder]; !ok {
				bundles[folder] = bundle{title: "Folder of all the " + folder + " specs", target: folder, files: map[string]string{}}
			}
			bundles[folder].files[filepath.FromSlash(file)] = file
		}
		if !strings.HasSuffix(file, ".yaml") {
			continue
		}
		data, _ := fs.ReadFile(a.configs, file)
		title, _, _ := strings.Cut(string(data), "\n")
		b := bundle{title: strings.TrimLeft(title, "# "), target: path.Base(file), files: map[string]string{path.Base(file): file}}
		if _, rest, ok := strings.Cut(string(data), "\nmodel: "); ok {
			_, _ = fmt.Sscan(rest, &b.model)
		}
		for _, other := range all { // A spec names the scripts and tables that it needs.
			if path.Dir(other) == path.Dir(file) && !strings.HasSuffix(other, ".yaml") && bytes.Contains(data, []byte(path.Base(other))) {
				b.files[path.Base(other)] = other
			}
		}
		bundles[strings.TrimSuffix(b.target, ".yaml")] = b
	}
	return bundles
}

// unpack writes a bundle's files, unless that would replace a different one.
func (a *app) unpack(b bundle) error {
	names := slices.Sorted(maps.Keys(b.files))
	contents := map[string][]byte{}
	for _, name := range names {
		contents[name], _ = fs.ReadFile(a.configs, b.files[name])
		if old, err := os.ReadFile(name); err == nil && !bytes.Equal(old, contents[name]) {
			return diag.Errorf(diag.Pos{File: name}, "this file exists and differs from the bundled one; move it, or run init in another folder")
		}
	}
	for _, name := range names {
		err := os.MkdirAll(filepath.Dir(name), 0o777)
		if err == nil {
			err = os.WriteFile(name, contents[name], 0o666)
		}
		if err != nil {
			return fmt.Errorf("%w; run init in a folder that you can write to", err)
		}
	}
	fmt.Fprintf(a.stdout, "Wrote %s. Next:\n  coordinator run %s\n", strings.Join(names, ", "), b.target)
	return nil
}
