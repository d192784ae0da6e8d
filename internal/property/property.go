// Package property runs property tests with a fixed seed, so that they are not
// flaky. RAPID_SEED or -rapid.seed explores other cases.
package property

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

var seed = sync.OnceFunc(func() {
	if f := flag.Lookup("rapid.seed"); f.Value.String() == "0" {
		_ = f.Value.Set("1")
	}
})

// Check is rapid.Check, seeded.
func Check(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	seed()
	rapid.Check(t, holds)
}
