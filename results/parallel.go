package results

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// workers is how many goroutines parallel uses at most. More would cost memory
// and gain little, as the disk sets the pace.
func workers() int { return min(runtime.GOMAXPROCS(0), 8) }

// parallel calls do for each i below n, and says on which worker.
func parallel(n int, do func(worker, i int) error) error {
	return parallelOn(workers(), n, do)
}

func parallelOn(workers, n int, do func(worker, i int) error) error {
	var next atomic.Int64
	var wg sync.WaitGroup
	errs := make([]error, min(workers, n))
	for w := range errs {
		wg.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && errs[w] == nil; i = int(next.Add(1)) - 1 {
				errs[w] = do(w, i)
			}
		})
	}
	wg.Wait()
	return cmp.Or(errs...)
}
