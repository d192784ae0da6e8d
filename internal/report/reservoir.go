package report

import "math/rand/v2"

// A reservoir keeps a fair sample of the items offered to it, and the same
// sample each time.
type reservoir[T any] struct {
	items []T
	seen  int
	rng   rand.PCG
}

// slot returns where to put the next item, or nil if it is not among those kept.
func (r *reservoir[T]) slot(most int) *T {
	if r.seen++; len(r.items) < most {
		var zero T
		r.items = append(r.items, zero)
		return &r.items[len(r.items)-1]
	}
	if i := int((r.rng.Uint64() >> 32) * uint64(r.seen) >> 32); i < most {
		return &r.items[i]
	}
	return nil
}

func (r *reservoir[T]) thinned() bool { return r.seen > len(r.items) }
