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
	// surplus counts the replicates that the plan has no place for.
	surplus struct{ atLostPoints, pastCount Counts }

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

// file adds a batch that is in the journal to the index, and returns how many of
// the plan's rows it gives.
func (s *stock) file(b *Batch, f frame, every float64, skipFailed bool) (added Counts) {
	owner, row, failures, recording := int32(-1), 0, b.Failures, 0
	for _, span := range b.Spans {
		if owner = s.find(span.Point, owner); span.Series {
			recording += span.Count
		}
		rest := segment{owner: owner, first: int32(span.First), count: int32(span.Count), frame: int32(len(s.frames)), row: int32(row)}
		for row += span.Count; rest.count > 0; {
			seg := rest
			if len(failures) > 0 && failures[0].row == int(rest.row) {
				seg.count, seg.failed, failures = 1, true, failures[1:]
			} else if len(failures) > 0 {
				seg.count = min(seg.count, int32(failures[0].row)-rest.row)
			}
			if rest = rest.from(seg.end()); seg.failed && skipFailed {
				continue
			}
			if seg = s.usable(seg, span.Series, every); seg.count > 0 {
				s.segments = append(s.segments, seg)
				added.add(seg, s.weight(owner))
			}
		}
	}
	f.timesEach = (len(b.series.row) + recording) / max(recording, 1)
	s.frames, s.rows = append(s.frames, f), s.rows+int64(b.Rows)
	return added
}

func (c *Counts) add(s segment, weight int64) {
	if s.failed {
		c.Failed += weight * int64(s.count)
	} else {
		c.Done += weight * int64(s.count)
	}
}

// usable returns the part of a segment that the plan can use, and counts what
// it has no place for.
func (s *stock) usable(seg segment, series bool, every float64) segment {
	wanted := seg.upTo(int32(s.plan.Replicates.Max))
	if seg.owner < 0 {
		wanted.count = 0
		s.surplus.atLostPoints.add(seg, 1)
	} else if wanted.count < seg.count {
		s.surplus.pastCount.add(seg.from(wanted.end()), 1)
	}
	recorded, sameSeries := seg.first <= s.recorded(), series && every == s.plan.Series.Every
	switch {
	case seg.failed && series && !(recorded && sameSeries): // Its series may have been the cause.
		wanted.count = 0
	case recorded && !sameSeries: // These must be run again, for their series.
		wanted = wanted.from(s.recorded() + 1)
	}
	return wanted
}

// count returns the progress toward the replicates wanted so far, and how many
// successful ones lie past the place where a precision target stops their point.
func (s *stock) count() (c Counts, past int64) {
	s.settle()
	c.Points = len(s.keys)
	for point := range int32(c.Points) {
		owner := s.owner(point)
		last := s.wanted(owner)
		if c.Total += int64(last); s.want != nil && s.want[owner].missed {
			c.AtMax++
		}
		for _, seg := range s.of(owner) {
			used := seg.upTo(last)
			if c.add(used, 1); !seg.failed && owner == point && s.want != nil && s.want[owner].settled {
				past += int64(seg.count - used.count)
			}
		}
	}
	return c, past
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
