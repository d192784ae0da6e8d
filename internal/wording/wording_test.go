package wording

import (
	"math"
	"os/exec"
	"runtime"
	"testing"
)

func TestSpelling(t *testing.T) {
	for _, tc := range [][2]string{
		{Count(999), "999"}, {Count(1234567), "1,234,567"}, {Count(-100000), "-100,000"},
		{Plural(1, "point"), "1 point"}, {Plural(0, "point"), "0 points"},
		{Number(99.7, 2), "100"}, {Number(0.012345, 2), "0.012"}, {Number(12345.6, 3), "12346"},
		{Estimate(197.4567, 0.0912), "197.457 ± 0.091"}, {Estimate(12345.6, 321), "12346 ± 321"},
		{Estimate(200, 0), "200"}, {Estimate(math.NaN(), 0), "NA"}, {Estimate(3e-9, 1e-10), "3e-09 ± 1e-10"},
		{Seconds(0.0021), "2.1 ms"}, {Seconds(1800), "30 min"}, {Bytes(1.5e6), "1.5 MB"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("got %q, want %q", tc[0], tc[1])
		}
	}
}

func TestPathSurvivesTheShell(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the shell is not sh")
	}
	for _, path := range []string{"runs/a", "my runs/été", "it's $HOME `x` \"y\"; *"} {
		if out, err := exec.Command("sh", "-c", "printf %s "+Path(path)).Output(); err != nil || string(out) != path {
			t.Errorf("%q came back as %q, %v", path, out, err)
		}
	}
}
