//go:build !amd64

package habitat

// kernels lists those that this processor can run, fastest first.
func kernels() []namedKernel { return []namedKernel{{"portable", roundPortable}} }
