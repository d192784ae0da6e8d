package cluster

import (
	"slices"

	"github.com/ecosweep/ecosweep/results"
)

// A backlog holds tasks that are in no job yet.
type backlog struct {
	tasks []task
	count int // replicates
	bytes int // on the wire, at most
}

func (b *backlog) tally(tasks []task) {
	for i := range tasks {
		b.count += tasks[i].Count
		b.bytes += maxTaskHeader + len(tasks[i].params)
	}
}

func (b *backlog) push(tasks []task) {
	b.tally(tasks)
	b.tasks = append(b.tasks, tasks...)
}

func (b *backlog) pushFront(tasks []task) {
	b.tally(tasks)
	b.tasks = slices.Concat(tasks, b.tasks)
}

// cut removes up to limit replicates that fit in room bytes, and at least one.
func (b *backlog) cut(limit, room int) (tasks []task, count int) {
	n, bytes := 0, 0
	for ; n < len(b.tasks) && count < limit; n++ {
		size := maxTaskHeader + len(b.tasks[n].params)
		if n > 0 && bytes+size > room {
			break
		}
		count, bytes = count+b.tasks[n].Count, bytes+size
	}
	tasks = slices.Clone(b.tasks[:n])
	if extra := count - limit; extra > 0 {
		n--
		tasks[n].Count -= extra
		b.tasks[n].First += tasks[n].Count
		b.tasks[n].Count = extra
		count, bytes = limit, bytes-maxTaskHeader-len(tasks[n].params)
	}
	b.tasks, b.count, b.bytes = b.tasks[n:], b.count-count, b.bytes-bytes
	return tasks, count
}

// remainder returns the tasks that are left once spans are done. It returns
// false unless the spans are exactly the first replicates of the tasks.
func remainder(tasks []task, spans []results.Span) ([]task, bool) {
	done := 0 // of tasks[0]
	for _, s := range spans {
		for s.Count > 0 {
			if len(tasks) == 0 {
				return nil, false
			}
			t := &tasks[0]
			if s.Point != t.Point || s.First != t.First+done || s.Series != t.Series {
				return nil, false
			}
			n := min(s.Count, t.Count-done)
			s.First, s.Count, done = s.First+n, s.Count-n, done+n
			if done == t.Count {
				tasks, done = tasks[1:], 0
			}
		}
	}
	rest := slices.Clone(tasks)
	if done > 0 {
		rest[0].First += done
		rest[0].Count -= done
	}
	return rest, true
}
