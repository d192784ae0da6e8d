package cli

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages in the heap that a sweep is about to use,
// where the system gives them only on request. Page faults otherwise take a
// fifth of a short sweep. The block is never touched, so it costs no memory.
func preferHugePages() {
	_ = unix.Madvise(make([]byte, 160<<20), unix.MADV_HUGEPAGE) // It is only advice.
	runtime.GC()
}
