package results

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/ecosweep/ecosweep/sweep"
)

// A stock is a journal seen through a plan: which of the plan's replicates it
// holds, and their values.
type stock struct {
	*index
	plan    *sweep.Plan
	journal *journal

	// want is each owner's replicate count under a precision target, else nil.
	want []target
	// rows counts the replicates in all sound frames, used or not.
	rows int64
	// surplus counts successful replicates that the plan has no place for.
	surplus struct{ atLostPoints, pastCount int64 }

	recent [2]cachedBatch
}

type cachedBatch struct {
	frame int32
	batch *Batch
}

// loadStock reads the journal. With retry, it forgets failed replicates.
func loadStock(plan *sweep.Plan, j *journal, retry bool) (*stock, error) {
	s := &stock{index: newIndex(plan), plan: plan, journal: j}
	err := j.replay(func(f frame, every float64, data []byte) bool {
		b, err := Decode(&plan.Description, data)
		if err == nil {
			s.file(b, f, every, retry)
		}
		return err == nil
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read the run's journal: %w", err)
	}
	return s, s.aim()
}

// peekStock reads the journal of a run that a coordinator may be writing. A
// missing journal counts as empty.
func peekStock(dir string, plan *sweep.Plan) (*stock, error) {
	f, err := os.Open(filepath.Join(dir, journalFile))
	if errors.Is(err, fs.ErrNotExist) {
		s := &stock{index: newIndex(plan), plan: plan}
		return s, s.aim()
	} else if err != nil {
		return nil, err
	}
	s, err := loadStock(plan, &journal{file: f}, false)
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return s, nil
}

func (s *stock) close() {
	if s.journal != nil {
		_ = s.journal.file.Close() // All that was written is synced.
	}
}

// file indexes a batch that is in the journal.
func (s *stock) file(b *Batch, f frame, every float64, skipFailed bool) {
	s.frames, s.rows = append(s.frames, f), s.rows+int64(b.Rows)
	owner, row, failures := int32(-1), 0, b.Failures
	for _, span := range b.Spans {
		owner = s.find(span.Point, owner)
		hasSeries := span.Series && every == s.plan.Series.Every
		for first, end := span.First, span.First+span.Count; first < end; {
			// Take the longest run that all failed or all succeeded.
			count, failed := 0, len(failures) > 0 && failures[0].row == row
			switch {
			case failed:
				for first+count < end && len(failures) > 0 && failures[0].row == row+count {
					count, failures = count+1, failures[1:]
				}
			case len(failures) > 0:
				count = min(end-first, failures[0].row-row)
			default:
				count = end - first
			}
			if !(failed && skipFailed) {
				s.place(owner, segment{first: int32(first), count: int32(count), frame: int32(len(s.frames) - 1), row: int32(row), failed: failed}, hasSeries)
			}
			first, row = first+count, row+count
		}
	}
}

// place indexes the part of a segment that the plan can use.
func (s *stock) place(owner int32, seg segment, hasSeries bool) {
	past := min(max(seg.end()-1-int32(s.plan.Replicates.Max), 0), seg.count)
	if !seg.failed && owner < 0 {
		s.surplus.atLostPoints += int64(seg.count)
	} else if !seg.failed {
		s.surplus.pastCount += int64(past)
	}
	seg.count -= past
	if recorded := s.recorded(); !hasSeries && !seg.failed && seg.first <= recorded {
		seg = seg.from(recorded + 1) // The rest must be run again, for their series.
	}
	if owner >= 0 && seg.count > 0 {
		s.insert(owner, seg)
	}
}

// recorded is the last replicate that keeps its series.
func (s *stock) recorded() int32 {
	return int32(min(s.plan.Series.Replicates, s.plan.Replicates.Max))
}

// wanted is how many replicates an owner should have, as far as is known yet.
func (s *stock) wanted(owner int32) int32 {
	if s.want == nil {
		return int32(s.plan.Replicates.Max)
	}
	return s.want[owner].count
}

// batch reads and checks a frame.
func (s *stock) batch(frame int32) (*Batch, error) {
	for _, c := range s.recent {
		if c.batch != nil && c.frame == frame {
			return c.batch, nil
		}
	}
	var buf []byte
	if oldest := s.recent[1].batch; oldest != nil {
		buf, s.recent[1].batch = oldest.data, nil
	}
	data, err := s.journal.read(s.frames[frame], buf)
	var b *Batch
	if err == nil {
		b, err = Decode(&s.plan.Description, data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s was damaged during the run (%w); run the same command again to redo the lost work", s.journal.file.Name(), err)
	}
	s.recent[0], s.recent[1] = cachedBatch{frame, b}, s.recent[0]
	return b, nil
}

// A piece is a segment's place among rows that are being gathered.
type piece struct {
	segment
	at int32
}

// visit hands each piece to use with its batch, reading each frame once.
func (s *stock) visit(pieces []piece, use func(p piece, b *Batch)) error {
	byFrame := func(a, b piece) int { return cmp.Compare(a.frame, b.frame) }
	if !slices.IsSortedFunc(pieces, byFrame) {
		slices.SortFunc(pieces, byFrame)
	}
	for _, p := range pieces {
		b, err := s.batch(p.frame)
		if err != nil {
			return err
		}
		use(p, b)
	}
	return nil
}
