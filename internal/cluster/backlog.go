package cluster

import (
	"slices"

	"github.com/ecosweep/ecosweep/results"
)

// A backlog holds tasks that are in no job yet.
type backlog struct {
	lists []taskList
	count int // replicates
	bytes int
}

func (b *backlog) push(l taskList) { b.insert(len(b.lists), l) }

func (b *backlog) pushFront(l taskList) { b.insert(0, l) }

func (b *backlog) insert(at int, l taskList) {
	if l.count > 0 {
		b.lists = slices.Insert(b.lists, at, l)
		b.count, b.bytes = b.count+l.count, b.bytes+len(l.packed)
	}
}

// cut removes up to limit replicates that fit in room bytes, and at least one.
func (b *backlog) cut(limit, room int) taskList {
	var parts [][]byte
	count := 0
	for full := false; !full && count < limit && len(b.lists) > 0; {
		l := b.lists[0]
		b.lists = slices.Delete(b.lists, 0, 1)
		b.count, b.bytes = b.count-l.count, b.bytes-len(l.packed)

		front, middle, back := l.split(limit-count, room, count == 0)
		b.pushFront(back)
		b.pushFront(middle)
		parts, count, room = append(parts, front.packed), count+front.count, room-len(front.packed)
		full = front.count < l.count
	}
	return taskList{slices.Concat(parts...), count}
}

// split divides l after limit replicates or room bytes, but not before the
// first task if insist is set. If that is inside a task, middle is its rest.
func (l taskList) split(limit, room int, insist bool) (front, middle, back taskList) {
	if l.count <= limit && len(l.packed) <= room {
		return l, middle, back
	}
	r := cursor{rest: l.packed}
	for front.count < limit && len(r.rest) > 0 {
		before := r
		t := r.task()
		end := len(l.packed) - len(r.rest)
		if end > room && !(insist && front.count == 0) {
			r = before
			break
		}
		if fits := limit - front.count; fits < t.Count {
			rest := t
			t.Count, rest.First, rest.Count = fits, t.First+fits, t.Count-fits
			front.packed = slices.Clip(front.packed) // so that add copies it
			front.add(t)
			middle.add(rest)
		} else {
			front = taskList{l.packed[:end], front.count + t.Count}
		}
	}
	return front, middle, taskList{r.rest, l.count - front.count - middle.count}
}

// after returns the tasks that are left once spans are done. It returns false
// unless the spans are exactly the first replicates of l.
func (l taskList) after(spans []results.Span) (rest taskList, ok bool) {
	r, left := cursor{rest: l.packed}, l.count
	var t task
	for _, s := range spans {
		for s.Count > 0 {
			if t.Count == 0 {
				t = r.task()
			}
			if r.bad || s.Point != t.Point || s.First != t.First || s.Series != t.Series {
				return rest, false
			}
			n := min(s.Count, t.Count)
			s.First, s.Count, t.First, t.Count, left = s.First+n, s.Count-n, t.First+n, t.Count-n, left-n
		}
	}
	if t.Count > 0 {
		rest.add(t)
	}
	return taskList{append(rest.packed, r.rest...), left}, true
}
