package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/textfile"
)

const settingAnnotation = "ecosweep_setting"

// markSettings makes flags operational settings: one that is not given comes
// from its ECOSWEEP_* variable, or else from the settings file. Flags that
// change a run's numbers are never settings.
func markSettings(flags *pflag.FlagSet, names ...string) {
	for _, name := range names {
		if err := flags.SetAnnotation(name, settingAnnotation, nil); err != nil {
			panic(err)
		}
	}
}

func isSetting(f *pflag.Flag) bool {
	_, ok := f.Annotations[settingAnnotation]
	return ok
}

// settingNames lists the settings of all commands, since they share one file.
func settingNames(own *pflag.FlagSet) []string {
	var names []string
	add := func(f *pflag.Flag) {
		if isSetting(f) && !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	own.VisitAll(add)
	for _, cmd := range []*cobra.Command{newRunCommand(&app{}), newWorkerCommand(&app{})} {
		cmd.Flags().VisitAll(add)
	}
	return names
}

// applySettings fills in the settings that the command line left out. Values
// go through the flag's own parser, as Viper would turn 2.7 into 2.
func applySettings(flags *pflag.FlagSet, path string) error {
	file, err := readSettings(path)
	if err != nil {
		return err
	}
	var errs diag.List
	var known []string
	for _, key := range file.AllKeys() {
		if known == nil { // Listing them builds the other commands.
			known = settingNames(flags)
		}
		if !slices.Contains(known, strings.ReplaceAll(key, "_", "-")) {
			errs.Addf(file.find(key), "unknown setting %q; %s", key, diag.Suggest(key, known))
		}
	}
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Changed || !isSetting(f) {
			return
		}
		key := strings.ReplaceAll(f.Name, "-", "_")
		variable := "ECOSWEEP_" + strings.ToUpper(key)
		value, place := os.Getenv(variable), diag.Pos{File: variable}
		for _, key := range []string{f.Name, key} {
			if value == "" && file.IsSet(key) {
				value, place = fmt.Sprint(file.Get(key)), file.find(key)
			}
		}
		if value != "" && flags.Set(f.Name, value) != nil {
			// The value is left out, as it may be a secret.
			kinds := map[string]string{"int": "a whole number", "bool": "true or false", "duration": "a time such as 90s or 2h"}
			errs.Addf(place, "%s cannot take this value; use %s", f.Name, cmp.Or(kinds[f.Value.Type()], strings.ReplaceAll(f.Value.Type(), "|", " or ")))
		}
	})
	return errs.Err()
}

type settings struct {
	*viper.Viper
	path, text string
}

// readSettings reads the file at path, or else the default one if it exists.
func readSettings(path string) (s settings, err error) {
	s = settings{Viper: viper.New(), path: path}
	if s.path == "" {
		s.path = os.Getenv("ECOSWEEP_SETTINGS")
	}
	if s.path == "" {
		dir, err := os.UserConfigDir()
		s.path = filepath.Join(dir, "ecosweep", "settings.yaml")
		if _, statErr := os.Stat(s.path); err != nil || statErr != nil {
			return s, nil
		}
	}
	if s.text, err = textfile.Read(s.path, 1<<20); err != nil {
		return s, err
	}
	s.SetConfigType("yaml")
	if strings.EqualFold(filepath.Ext(s.path), ".toml") {
		s.SetConfigType("toml")
	}
	if err := s.ReadConfig(strings.NewReader(s.text)); err != nil {
		// Only the line is kept, as the parser may quote a secret.
		pos := diag.Pos{File: s.path}
		_, _ = fmt.Sscanf(regexp.MustCompile(`line \d+`).FindString(err.Error()), "line %d", &pos.Line)
		return s, diag.Errorf(pos, "this cannot be read as settings; write each setting once, on a line of its own, such as `workers: 4`")
	}
	return s, nil
}

// find returns the line that sets key.
func (s settings) find(key string) diag.Pos {
	key, _, _ = strings.Cut(key, ".")
	sets := regexp.MustCompile(`(?i)(^|[\s{,"'])` + regexp.QuoteMeta(key) + `["']?\s*[:=]`)
	return diag.Pos{File: s.path, Line: 1 + slices.IndexFunc(strings.Split(s.text, "\n"), func(line string) bool {
		return sets.MatchString(line) && !strings.HasPrefix(strings.TrimSpace(line), "#")
	})}
}
