package cluster

import (
	"math"
	"time"
)

// shareMemory is how long a sweep's past use of a worker counts against it.
const shareMemory = 10 * time.Second

// A share measures a sweep's use of a worker in time, not in jobs, so that a
// sweep of long replicates does not crowd out one of short ones.
type share struct {
	slots   int     // held now
	average float64 // slots held, exponentially weighted
	updated time.Time
}

func (s *share) update(now time.Time) {
	if now.After(s.updated) {
		kept := math.Exp(-now.Sub(s.updated).Seconds() / shareMemory.Seconds())
		s.average, s.updated = s.average*kept+float64(s.slots)*(1-kept), now
	}
}

// load orders sweeps: the slots they hold now count first, then their past.
func (s *share) load() float64 { return float64(s.slots) + s.average/(1+s.average) }
