package cluster

import "time"

const (
	// A job aims to take this long, so that its three round trips cost little.
	localJobTime  = 100 * time.Millisecond
	remoteJobTime = 250 * time.Millisecond
	// jobSpacing lengthens jobs on a large cluster, to bound the coordinator's load.
	jobSpacing = 2 * time.Millisecond
	// shortestJob is where jobs stop shrinking toward the end of a sweep.
	shortestJob = 2 * time.Millisecond

	// lanes replicates fill any model's vector registers, and fewLanes fill most.
	// A batched model gets so many if they take no longer than these times.
	lanes, fewLanes          = 64, 16
	longestBatch, longestFew = 2 * time.Second, 10 * time.Second

	// A result aims at jobBytes, or its share of windowBytes if that is less.
	jobBytes    = 2 << 20
	windowBytes = 32 << 20

	// growth bounds how much one result can enlarge the next job.
	growth = 8
)

// A sizer chooses how many replicates go in a job. Guessing too many is
// harmless: a slot answers with those that fitted its budget.
type sizer struct {
	slots           int
	remote, batched bool
	// seconds and bytes are per replicate; zero until a result arrives.
	seconds, bytes float64
}

// observe believes at once that replicates became dearer, and only step by
// step that they became cheaper.
func (z *sizer) observe(count int, busy time.Duration, bytes int) {
	if z.seconds == 0 {
		z.seconds = localJobTime.Seconds() / growth
	}
	z.seconds = max(busy.Seconds()/float64(count), z.seconds/growth, 1e-9)
	z.bytes = max(float64(bytes)/float64(count), z.bytes/growth)
}

func (z *sizer) jobTime() time.Duration {
	if z.remote {
		return max(remoteJobTime, time.Duration(z.slots)*jobSpacing)
	}
	return max(localJobTime, time.Duration(z.slots)*jobSpacing)
}

// expected is how long count replicates should take.
func (z *sizer) expected(count int) time.Duration {
	return time.Duration(min(z.seconds*float64(count), 1e9) * float64(time.Second))
}

// ideal is the size of a job while work is plentiful.
func (z *sizer) ideal() int {
	if z.seconds == 0 {
		return 1
	}
	n := z.jobTime().Seconds() / z.seconds
	if z.batched {
		n = max(n, min(lanes, longestBatch.Seconds()/z.seconds), min(fewLanes, longestFew.Seconds()/z.seconds))
	}
	return max(1, int(min(n, float64(min(jobBytes, windowBytes/max(z.slots, 1)))/z.bytes)))
}

// size shrinks jobs toward the end, so that all slots finish together: each is
// half of a slot's share of the replicates that are in no job yet. Those and the
// ones in jobs are unfinished.
func (z *sizer) size(uncut, unfinished int64) int {
	if z.seconds == 0 {
		return 1
	}
	slots := int64(max(z.slots, 1))
	shortest := max(shortestJob, time.Duration(slots)*jobSpacing/4)
	n := max(uncut/(2*slots), int64(shortest.Seconds()/z.seconds), 1)
	if z.batched { // Fewer would take as long.
		n = max(n, min(fewLanes, (unfinished+slots-1)/slots))
	}
	switch n = min(n, int64(z.ideal())); {
	case n > lanes:
		n -= n % lanes
	case n > fewLanes && z.batched:
		n -= n % fewLanes
	}
	return int(n)
}
