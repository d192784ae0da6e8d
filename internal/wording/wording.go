// Package wording spells counts, sizes, times and commands for people.
package wording

import (
	"fmt"
	"math"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"unicode"
)

// Count groups the digits of n: 12,345.
func Count[N int | int64](n N) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural counts things: "1 point", "2,000 points".
func Plural[N int | int64](n N, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return Count(n) + " " + thing + "s"
}

// Number rounds x to a few significant digits, keeping whole numbers whole.
func Number(x float64, digits int) string {
	if size := math.Abs(x); size >= math.Pow10(digits)-0.5 && size < 1e9 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// Estimate spells x ± half, to the second digit of half.
func Estimate(x, half float64) string {
	decimals := 1 - int(math.Floor(math.Log10(half)))
	switch {
	case math.IsNaN(x):
		return "NA"
	case !(half > 1e-9*math.Abs(x)):
		return Number(x, 5)
	case decimals > 5 || math.Abs(x) >= 1e9:
		return Number(x, digitsFor(x, half)) + " ± " + Number(half, 2)
	}
	return fmt.Sprintf("%.*f ± %.*f", max(decimals, 0), x, max(decimals, 0), half)
}

// digitsFor returns how many digits of x matter beside an uncertainty.
func digitsFor(x, uncertainty float64) int {
	return int(min(max(math.Ceil(math.Log10(math.Abs(x)/uncertainty))+2, 2), 12))
}

// Seconds spells a length of time in the unit that suits it.
func Seconds(s float64) string {
	switch {
	case s < 1e-3:
		return Number(s*1e6, 2) + " µs"
	case s < 0.1:
		return Number(s*1e3, 2) + " ms"
	case s < 100:
		return Number(s, 2) + " s"
	case s < 100*60:
		return Number(s/60, 2) + " min"
	case s < 48*3600:
		return Number(s/3600, 2) + " h"
	}
	return Number(s/86400, 2) + " days"
}

// Bytes spells a size in decimal units.
func Bytes(n float64) string {
	for _, unit := range []string{"B", "kB", "MB", "GB"} {
		if n < 999.5 {
			return Number(n, 2) + " " + unit
		}
		n /= 1000
	}
	return Number(n, 2) + " TB"
}

// Printable puts spaces for control characters, which could break lines or steer
// a terminal, and U+FFFD for bytes that are not UTF-8.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Path spells a path as one argument of a command, safe to paste into a shell.
func Path(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	switch {
	case regexp.MustCompile(`^[\pL\pN_./:+,@=-]+$`).MatchString(path):
		return path
	case runtime.GOOS == "windows":
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

// Replay returns the command that recomputes one replicate of a run.
func Replay(dir string, point, replicate int) string {
	return fmt.Sprintf("coordinator replay %s --point %d --replicate %d", Path(dir), point, replicate)
}

// Point names a point by its number and, if it has one, its label.
func Point(number int, label string) string {
	const longest = 80
	if text := []rune(label); len(text) > longest {
		label = string(text[:longest]) + "…"
	}
	if label == "" {
		return fmt.Sprintf("point %d", number)
	}
	return fmt.Sprintf("point %d (%s)", number, label)
}

// Interval spells x with its 95% limits, in enough digits to tell them apart.
func Interval(x, low, high float64) string {
	if low == high {
		return Number(x, 6)
	}
	digits := max(digitsFor(x, high-low), 3)
	return fmt.Sprintf("%s (95%%: %s to %s)", Number(x, digits), Number(low, digits), Number(high, digits))
}
