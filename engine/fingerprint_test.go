package engine

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// If this changes, so do users' results: every model needs a new version.
func TestFingerprintIsFrozen(t *testing.T) {
	if got, want := Fingerprint(), "639dce594c42297d"; got != want {
		t.Errorf("the fingerprint is %s, want %s", got, want)
	}
}

// Go fuses multiplications and additions on both of these targets.
func TestFingerprintOnOtherProcessors(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("needs Linux on amd64")
	}
	for _, target := range []string{"GOARCH=arm64", "GOAMD64=v3"} {
		t.Run(target, func(t *testing.T) {
			cmd := exec.Command(testenv.Tool(t, "go"), "run")
			if target == "GOARCH=arm64" {
				cmd.Args = append(cmd.Args, "-exec", testenv.Tool(t, "qemu-aarch64", "qemu-aarch64-static"))
			}
			cmd.Args = append(cmd.Args, "./testdata/fingerprint")
			cmd.Env = append(os.Environ(), target, "CGO_ENABLED=0")
			out, err := cmd.CombinedOutput()
			if strings.Contains(string(out), "microarchitecture support") {
				t.Skip("needs a processor with AVX2")
			}
			if got := strings.TrimSpace(string(out)); err != nil || got != Fingerprint() {
				t.Errorf("got %s (%v), want %s", got, err, Fingerprint())
			}
		})
	}
}
