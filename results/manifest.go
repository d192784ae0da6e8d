package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/buildinfo"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/sweep"
)

// formatVersion is the run directory's format. Every earlier one must still
// open: testdata keeps a run of each.
const formatVersion = 1

// The files of a run directory, beside the tables.
const (
	manifestFile = "manifest.json"
	reportFile   = "report.html"
	lockFile     = ".ecosweep.lock"
	workFolder   = "work"
	journalFile  = "work/journal"
	progressFile = "work/progress.json"
)

// The tables, by the names that [Run.Table] and `export` take.
const (
	Replicates  = "replicates"
	Summary     = "summary"
	Series      = "series"
	Sensitivity = "sensitivity"
)

var tableNames = []string{Replicates, Summary, Series, Sensitivity}

func tablePath(dir, name string) string { return filepath.Join(dir, name+".parquet") }

// A State says how far a run has come.
type State string

// The states of a run.
const (
	Running     State = "running"
	Interrupted State = "interrupted" // stopped early; running it again resumes it
	Complete    State = "complete"    // every replicate is done or failed
)

// Counts is a run's progress, in replicates.
type Counts struct {
	Points int `json:"points"`
	// Total grows during a run with a precision target.
	Total  int64 `json:"total"`
	Done   int64 `json:"done"` // successfully
	Failed int64 `json:"failed"`
	// AtMax counts the points that missed their precision target.
	AtMax int `json:"points_at_max,omitempty"`
}

// Remaining is how many replicates are neither done nor failed.
func (c Counts) Remaining() int64 { return c.Total - c.Done - c.Failed }

// A FailedReplicate is a row of the replicates table that has an error.
type FailedReplicate struct {
	Point     int    `json:"point"`
	Replicate int    `json:"replicate"`
	Error     string `json:"error"`
}

// listedFailures is how many failed replicates the manifest lists.
const listedFailures = 20

// A Build identifies the program that last wrote a run.
type Build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// Timings says when a run began and ended, and how long it ran in between.
type Timings struct {
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished,omitzero"`
	Seconds  float64   `json:"seconds"`
}

// A Manifest is the contents of manifest.json.
type Manifest struct {
	Generator     string `json:"generator"`
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"`
	State         State  `json:"state"`
	Counts
	// Failures lists the first few failed replicates.
	Failures []FailedReplicate `json:"failures,omitempty"`
	Build    Build             `json:"build"`
	Timings  Timings           `json:"timings"`
	// Tables lists the finished tables by name.
	Tables map[string]Checksum `json:"tables,omitempty"`
	// JournalRows is how many replicates the journal held; finding fewer
	// reveals damage.
	JournalRows int64 `json:"journal_rows,omitempty"`
	// Earlier describes the tables of a run that is being extended.
	Earlier *Manifest `json:"earlier,omitempty"`

	Spec  json.RawMessage    `json:"spec"`
	Model engine.Description `json:"model"`
	// Source holds all that is needed to build the model again.
	Source json.RawMessage `json:"model_source"`
}

func newManifest(plan *sweep.Plan) *Manifest {
	return &Manifest{
		Generator: "ecosweep", FormatVersion: formatVersion, Name: plan.Name, State: Running,
		Build:   Build{buildinfo.Version(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH},
		Timings: Timings{Started: now()},
		Spec:    plan.Resolved(), Model: plan.Description, Source: plan.Source,
	}
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

var (
	errNoManifest = errors.New("no manifest")
	errUnreadable = errors.New("unreadable manifest")
)

// readManifest returns errNoManifest, errUnreadable, or another error that is
// fit for users.
func readManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if info, statErr := os.Stat(dir); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
		return nil, errNoManifest
	} else if err != nil {
		return nil, err
	}
	var m Manifest
	err = json.Unmarshal(data, &m)
	switch {
	case m.Generator == "ecosweep" && m.FormatVersion > formatVersion:
		return nil, diag.Errorf(diag.Pos{File: path}, "this run has format version %d, and this release reads up to %d; install a newer ecosweep", m.FormatVersion, formatVersion)
	case err != nil || m.Generator != "ecosweep" || m.Spec == nil:
		return nil, errUnreadable
	}
	return &m, nil
}

// mustReadManifest is readManifest for commands that are given a run.
func mustReadManifest(dir string) (*Manifest, error) {
	m, err := readManifest(dir)
	switch {
	case errors.Is(err, errNoManifest):
		return nil, diag.Errorf(diag.Pos{File: dir}, "there is no run here (no %s); give the folder that `coordinator run` wrote, such as runs/NAME", manifestFile)
	case errors.Is(err, errUnreadable):
		return nil, diag.Errorf(diag.Pos{File: filepath.Join(dir, manifestFile)}, "this is damaged, or not ecosweep's; restore it from a copy, or run the spec again with --overwrite")
	}
	return m, err
}

func (m *Manifest) write(dir string) error {
	return WriteFile(filepath.Join(dir, manifestFile), func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		out.SetEscapeHTML(false)
		return out.Encode(m)
	})
}

func (m *Manifest) plan(dir string) (*sweep.Plan, error) {
	plan, err := sweep.Restore(m.Spec, m.Model)
	if err != nil {
		return nil, fmt.Errorf("the spec in %s cannot be read: %w", filepath.Join(dir, manifestFile), err)
	}
	plan.Name, plan.Source = m.Name, m.Source
	return plan, nil
}
