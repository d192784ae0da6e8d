package results

import (
	"encoding/json"
	"os"
	"path/filepath"
	"time"
)

// A Status is a run's progress. It never counts work that is not on disk.
type Status struct {
	State State `json:"state"`
	Counts
	// Rate is in replicates per second, and 0 unless the run is running.
	Rate float64 `json:"rate"`
	// Updated is when the coordinator last reported.
	Updated time.Time `json:"updated"`
	// Detail is what the coordinator passed to [Store.Report].
	Detail json.RawMessage `json:"detail,omitempty"`
}

// progress is the contents of progressFile, which is advice and never synced.
type progress struct {
	Status
	JournalRows int64  `json:"journal_rows"`
	Host        string `json:"host"`
}

func readProgress(dir string) (p progress, ok bool) {
	data, err := os.ReadFile(filepath.Join(dir, progressFile))
	if err != nil || json.Unmarshal(data, &p) != nil {
		return progress{}, false
	}
	return p, true
}

func (p progress) write(dir string) error {
	p.Host, _ = os.Hostname()
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	path := filepath.Join(dir, progressFile)
	if err := os.WriteFile(path+stagedSuffix, data, 0o666); err != nil {
		return err
	}
	return os.Rename(path+stagedSuffix, path)
}

// ReadStatus returns the progress of the run in dir. If its coordinator is gone,
// the counts come from the journal itself.
func ReadStatus(dir string) (Status, error) {
	alive := locked(dir) // Ask first: a coordinator unlocks after its last write.
	m, err := mustReadManifest(dir)
	if err != nil {
		return Status{}, err
	}
	if m.State == Complete {
		return Status{State: Complete, Counts: m.Counts, Updated: m.Timings.Finished}, nil
	}
	p, ok := readProgress(dir)
	if !ok {
		p.Status = Status{State: Running, Counts: m.Counts, Updated: m.Timings.Started}
	}
	if alive {
		return p.Status, nil
	}
	plan, err := m.plan(dir)
	if err != nil {
		return Status{}, err
	}
	s, err := peekStock(dir, plan)
	if err != nil {
		return Status{}, err
	}
	defer s.close()
	counts, _ := s.count()
	return Status{State: Interrupted, Counts: counts, Updated: p.Updated}, nil
}
