package habitat

import "golang.org/x/sys/cpu"

//go:generate go run -C asmgen . -out ../round_amd64.s

// kernels lists those that this processor can run, fastest first.
func kernels() (usable []namedKernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		usable = append(usable, namedKernel{"avx512", roundAVX512})
	}
	if cpu.X86.HasAVX2 {
		usable = append(usable, namedKernel{"avx2", roundAVX2})
	}
	return append(usable, namedKernel{"portable", roundPortable})
}

//go:noescape
func roundAVX512(p *pack, busy uint32) (over uint32)

//go:noescape
func roundAVX2(p *pack, busy uint32) (over uint32)
