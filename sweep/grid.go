package sweep

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/fmath"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

var spanKeys = []string{"from", "to", "step", "count", "scale"}

// A span is a range of values as the spec wrote it.
type span struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Step  float64 `json:"step,omitempty"`
	Count int64   `json:"count,omitempty"`
	Scale string  `json:"scale"`
}

func (l *loader) readGrid(n *yaml.Node) {
	fromFlag := func(s *setting) {
		if s != nil && !s.done && s.value.Kind != yaml.ScalarNode {
			s.done = true
			l.readAxis(l.addColumn(s.name, s.Pos(nil), Grid), s.Reader, s.value)
		}
	}
	for _, e := range l.Mapping(n, "grid") {
		l.readAxis(l.declare(e.Name, l.Pos(e.Key), Grid), l.Reader, e.Value)
		fromFlag(l.setting(e.Name))
	}
	for _, s := range l.settings {
		fromFlag(s)
	}
}

func (l *loader) readAxis(d *declaration, r *yamlread.Reader, n *yaml.Node) {
	if d == nil {
		return
	}
	defer l.expose(d)
	if n.Kind == yaml.MappingNode {
		if d.span = readSpan(r, n, d); d.span != nil {
			d.Log = d.span.Scale == "log"
			l.plan.axes = append(l.plan.axes, axis{d.span.size(), []*column{d.column}})
		}
		return
	}
	items := yamlread.OneOrMore(n)
	if len(items) == 0 || yamlread.IsNull(n) || len(items) > maxValues {
		r.Errorf(n, "%s needs from 1 to %s values; list them, as in [0.1, 0.2], or give {from, to, step}", d.Name, wording.Count(maxValues))
		return
	}
	d.inferKind(items)
	seen := map[float64]bool{}
	for _, item := range items {
		x, ok := d.readValue(r, item)
		if ok && seen[x] {
			r.Errorf(item, "%s has the value %s twice; remove one, and use `replicates` to repeat a point", d.Name, item.Value)
		}
		seen[x] = ok
		d.values = append(d.values, x)
	}
	d.Log = (d.Kind == engine.Real || d.Kind == engine.Integer) && looksLogarithmic(d.values)
	l.plan.axes = append(l.plan.axes, axis{len(items), []*column{d.column}})
}

// looksLogarithmic recognises lists such as 1, 10, 100 and 1, 2, 5, 10, 20, 50,
// 100: positive, a hundredfold apart, and more evenly spaced in the logarithm.
func looksLogarithmic(values []float64) bool {
	sorted := slices.Sorted(slices.Values(values))
	low, high := sorted[0], sorted[len(sorted)-1]
	if len(sorted) < 3 || low <= 0 || high < 100*low {
		return false
	}
	var linear, log float64 // the widest gaps, as shares of the whole
	for i := 1; i < len(sorted); i++ {
		linear = max(linear, (sorted[i]-sorted[i-1])/(high-low))
		log = max(log, fmath.Log(sorted[i]/sorted[i-1])/fmath.Log(high/low))
	}
	return log < linear
}

func readSpan(r *yamlread.Reader, n *yaml.Node, d *declaration) *span {
	before, what := len(*r.Errs), "the range of "+d.Name
	f := r.Fields(n, what, spanKeys...)
	s := &span{Scale: "linear"}
	s.From, _ = r.Number(f["from"], d.Name+".from")
	s.To, _ = r.Number(f["to"], d.Name+".to")
	s.Step, _ = r.Number(f["step"], d.Name+".step")
	s.Count, _ = r.Int(f["count"], d.Name+".count", 1, maxValues)
	if f["scale"] != nil {
		s.Scale, _ = r.Choice(f["scale"], d.Name+".scale", "linear", "log")
	}
	switch {
	case len(*r.Errs) > before:
	case d.Kind == engine.Text || d.Kind == engine.Bool:
		r.Errorf(n, "%s is not a number, so it has no range; list its values, as in [a, b]", d.Name)
	case f["from"] == nil || f["to"] == nil || (f["step"] == nil) == (f["count"] == nil):
		r.Errorf(n, "%s is not fully defined; give from, to, and either step or count", what)
	case f["step"] != nil && s.Scale == "log":
		r.Errorf(f["step"], "a log scale has no constant step; give count instead")
	case f["step"] != nil && s.Step == 0:
		r.Errorf(f["step"], "%s has a step of 0, so it never ends; use another step", what)
	case s.Step > 0 && s.To < s.From || s.Step < 0 && s.To > s.From:
		r.Errorf(f["step"], "%s steps away from its end, %v; use a step of %v", what, s.To, -s.Step)
	case s.Scale == "log" && (s.From <= 0 || s.To <= 0):
		r.Errorf(n, "%s is on a log scale but reaches 0 or below; use positive ends, or list the values", what)
	case s.Count > 0 && (s.Count == 1) != (s.From == s.To):
		r.Errorf(f["count"], "%s cannot go from %v to %v with a count of %d; a count includes both ends", what, s.From, s.To, s.Count)
	case s.size() > maxValues:
		r.Errorf(n, "%s has more than the limit of %s values; use a larger step", what, wording.Count(maxValues))
	default:
		return s
	}
	return nil
}

// decimal returns the number that x's shortest spelling stands for: 1/10 for 0.1.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func (s *span) width() *big.Rat { return new(big.Rat).Sub(decimal(s.To), decimal(s.From)) }

// size counts the values, or returns a number above maxValues.
func (s *span) size() int {
	if s.Count > 0 {
		return int(s.Count)
	}
	steps := new(big.Rat).Quo(s.width(), decimal(s.Step))
	if steps.Cmp(big.NewRat(maxValues, 1)) > 0 {
		return maxValues + 1
	}
	return int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()) + 1
}

// linear returns the floats nearest to from + i·step, computed exactly.
func (s *span) linear() []float64 {
	from, step := decimal(s.From), decimal(s.Step)
	if s.Count > 1 {
		step.Quo(s.width(), big.NewRat(s.Count-1, 1))
	}
	// Over a common denominator, each value is one correctly rounded division.
	denominator := new(big.Int).Mul(from.Denom(), step.Denom())
	numerator := new(big.Int).Mul(from.Num(), step.Denom())
	stride := new(big.Int).Mul(step.Num(), from.Denom())
	values := make([]float64, s.size())
	var above, below, quotient big.Float
	below.SetInt(denominator)
	for i := range values {
		if numerator.BitLen() <= 53 && denominator.BitLen() <= 53 {
			values[i] = float64(numerator.Int64()) / float64(denominator.Int64())
		} else {
			values[i], _ = quotient.SetPrec(53).Quo(above.SetPrec(0).SetInt(numerator), &below).Float64()
		}
		numerator.Add(numerator, stride)
	}
	return values
}

func (s *span) logarithmic() []float64 {
	values := make([]float64, s.Count)
	from, to := fmath.Log(s.From), fmath.Log(s.To)
	for i := 1; i < len(values)-1; i++ {
		share := float64(i) / float64(len(values)-1)
		values[i] = tidy(fmath.Exp(from + float64(share*(to-from))))
	}
	values[0], values[len(values)-1] = s.From, s.To
	return values
}

// tidy rounds to 12 significant digits, which removes the error of a few
// operations: 0.0010000000000000002 becomes 0.001.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 11, 64), 64)
	return rounded
}

// spreadAxis computes and checks the values of a range.
func (l *loader) spreadAxis(d *declaration) {
	if !d.Log {
		d.values = d.span.linear()
	} else if d.values = d.span.logarithmic(); d.Kind == engine.Integer {
		for i, x := range d.values {
			d.values[i] = math.Round(x)
		}
		d.values = slices.Compact(d.values)
	}
	for i, x := range d.values {
		if i > 0 && x == d.values[i-1] {
			l.Errs.Addf(d.pos, "the values of %s are too close to tell apart; use fewer, or a wider range", d.Name)
			return
		}
		if err := d.accept(x); err != nil {
			l.Errs.Addf(d.pos, "in this range, %v", err)
			return
		}
	}
}

// accept checks a computed value against the model's declaration.
func (c *column) accept(x float64) error {
	if c.param == nil {
		return nil
	}
	v := engine.Value{Num: x}
	if c.Kind == engine.Text {
		v = c.value(x)
	}
	_, err := c.param.Accept(v)
	return err
}
