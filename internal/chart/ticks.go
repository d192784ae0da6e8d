package chart

import (
	"math"
	"strconv"
	"strings"
)

type tick struct {
	value float64
	lines []string
}

// linearTicks returns at most about count ticks, at multiples of 1, 2 or 5
// times a power of ten.
func linearTicks(low, high float64, count int, whole bool) []tick {
	rough := (high - low) / float64(max(count, 3))
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	switch r := rough / step; {
	case whole && rough <= 1:
		step, power = 1, 0
	case r > 5.5:
		step, power = 10*step, power+1
	case r > 2.3:
		step *= 5
	case r > 1.15:
		step *= 2
	}
	size := max(math.Abs(low), math.Abs(high))
	var ticks []tick
	first := math.Ceil(low/step - 1e-6)
	for i := range max(int(math.Floor(high/step+1e-6)-first)+1, 0) {
		v := (first + float64(i)) * step
		text := strconv.FormatFloat(v, 'f', int(max(-power, 0)), 64)
		if size >= 1e7 || size < 1e-4 {
			text = scientific(v, 12)
		}
		if v == 0 {
			text = "0"
		}
		ticks = append(ticks, tick{v, []string{strings.Replace(text, "-", "−", 1)}})
	}
	return ticks
}

// logTicks returns ticks between two powers of ten.
func logTicks(low, high float64, count int) []tick {
	if high-low < 1 {
		return linearTicks(math.Pow(10, low), math.Pow(10, high), min(count, 5), false)
	}
	multiples, stride := []float64{1}, math.Ceil((high-low)/float64(max(count, 2)))
	if 3*(high-low) <= float64(count) {
		multiples = []float64{1, 2, 5}
	} else if high-low < 2 {
		multiples = []float64{1, 3}
	}
	var ticks []tick
	for power := math.Floor(low/stride) * stride; power <= high+1e-9; power += stride {
		for _, m := range multiples {
			if at := power + math.Log10(m); at < low-1e-9 || at > high+1e-9 {
				continue
			}
			v := m * math.Pow(10, power)
			text := strconv.FormatFloat(v, 'f', int(max(-power, 0)), 64)
			if low < -4.9 || high > 5.9 {
				text = scientific(v, 3)
			}
			ticks = append(ticks, tick{v, []string{strings.Replace(text, "-", "−", 1)}})
		}
	}
	return ticks
}

// scientific writes v as a spec would, such as 2.5e-7.
func scientific(v float64, digits int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
}
