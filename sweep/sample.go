package sweep

import (
	"math"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/fmath"
)

// The sampling methods.
const (
	Random   = "random"
	LHS      = "lhs"
	Halton   = "halton"
	Saltelli = "saltelli"
	Morris   = "morris"
)

var (
	sampleKeys       = []string{"method", "count", "params", "seed", "levels"}
	sampleMethods    = []string{Random, LHS, Halton, Saltelli, Morris}
	distributionKeys = []string{"uniform", "loguniform", "normal", "lognormal", "spread", "min", "max"}
)

// A Sample is a design of Count blocks of rows, which every Point.Group
// repeats. A point is at position Row % BlockSize of block Row / BlockSize.
//
// A Saltelli block has A at position 0, B at 1, and at 2+i the row A with
// Params[i] taken from B (Saltelli et al. 2010). A Morris block is a trajectory,
// in which each row after the first moves one parameter: see Step. The other
// methods have blocks of one row.
type Sample struct {
	Method string
	Count  int
	// Seed is the design's own, so that a new Plan.Seed keeps the points.
	Seed int64
	// Levels is the number of values of each parameter in a Morris design.
	Levels int
	Params []SampledParam

	design design
}

// A SampledParam is a name with its distribution.
type SampledParam struct {
	Name string
	// Column is the position in Plan.Columns.
	Column int
	// Distribution is uniform or loguniform, with Args the ends; or normal or
	// lognormal, with Args the mean and SD (of the logarithm, for lognormal).
	Distribution string
	Args         [2]float64
	// Min and Max bound the values, and may be infinite.
	Min, Max float64

	whole bool
	// A unit number u is first moved to start + u·width: the value itself, its
	// logarithm, or a normal probability.
	start, width float64
}

// BlockSize returns the number of rows in a block.
func (s *Sample) BlockSize() int {
	switch s.Method {
	case Saltelli:
		return len(s.Params) + 2
	case Morris:
		return len(s.Params) + 1
	}
	return 1
}

// Rows returns the number of rows in the design.
func (s *Sample) Rows() int { return s.Count * s.BlockSize() }

// Step returns the position in Params of the parameter in which a row of a
// Morris design differs from the row before, and the signed change as a share
// of its range: ±Levels / (2·(Levels−1)). For the first row of a trajectory, and
// for other methods, it returns -1 and 0.
func (s *Sample) Step(row int) (param int, delta float64) {
	m, ok := s.design.(*morris)
	if !ok || row%s.BlockSize() == 0 {
		return -1, 0
	}
	return m.step(row)
}

func (p *SampledParam) isNormal() bool {
	return p.Distribution == "normal" || p.Distribution == "lognormal"
}

func (p *SampledParam) isLog() bool {
	return p.Distribution == "loguniform" || p.Distribution == "lognormal"
}

func (p *SampledParam) prepare() {
	low, high := p.Min, p.Max
	if p.whole { // every whole number gets all the values that round to it
		low, high = low-0.5, high+0.5
	}
	if p.isLog() {
		low, high = fmath.Log(max(low, 0)), fmath.Log(high)
	}
	if p.isNormal() {
		low, high = fmath.NormalCDF((low-p.Args[0])/p.Args[1]), fmath.NormalCDF((high-p.Args[0])/p.Args[1])
	}
	p.start, p.width = low, high-low
}

// quantile turns a number from 0 to 1 into a value.
func (p *SampledParam) quantile(u float64) float64 {
	switch u { // a Morris design visits the ends
	case 0:
		return p.Min
	case 1:
		return p.Max
	}
	x := p.start + float64(u*p.width)
	if p.isNormal() {
		x = p.Args[0] + float64(p.Args[1]*fmath.NormalQuantile(min(x, 1-0x1p-53)))
	}
	if p.isLog() {
		x = fmath.Exp(x)
	}
	if p.whole {
		x = math.Floor(x + 0.5)
	}
	return min(max(x, p.Min), p.Max)
}

func (l *loader) readSample(n *yaml.Node) {
	if n == nil {
		return
	}
	before := len(*l.Errs)
	f := l.Fields(n, "sample", sampleKeys...)
	s := &Sample{Seed: l.readSeed(f["seed"], "sample.seed")}
	s.Method, _ = l.Choice(f["method"], "sample.method", sampleMethods...)
	count, _ := l.Int(f["count"], "sample.count", 1, maxPoints)
	s.Count = int(count)
	l.readLevels(s, f["levels"])
	entries := l.Mapping(f["params"], "sample.params")
	if len(entries) > maxSampled {
		l.Errorf(f["params"], "the sample has more than the limit of %d parameters; fix some in params", maxSampled)
		return
	}
	if len(*l.Errs) == before && (f["method"] == nil || f["count"] == nil || len(entries) == 0) {
		l.Errorf(n, "the sample is not fully defined; write {method: lhs, count: 100, params: {r: {uniform: [0, 1]}}}")
	}
	if s.Count == 1 && (s.Method == Saltelli || s.Method == Morris) {
		l.Errorf(f["count"], "sensitivity indices need more than one block; raise sample.count")
	}
	for _, e := range entries {
		if d := l.declare(e.Name, l.Pos(e.Key), Sampled); d != nil {
			s.Params = append(s.Params, l.readDistribution(d, e.Value))
		}
	}
	if len(s.Params) > 0 {
		l.plan.Sample = s
	}
}

func (l *loader) readLevels(s *Sample, n *yaml.Node) {
	if s.Method == Morris {
		s.Levels = 4
	}
	switch levels, ok := l.Int(n, "sample.levels", 2, 1000); {
	case !ok || s.Method == "":
	case s.Method != Morris:
		l.Errorf(n, "only the morris method has levels; remove them")
	case levels%2 == 1:
		l.Errorf(n, "with %d levels, some would be visited more often than others; use an even number", levels)
	default:
		s.Levels = int(levels)
	}
}

func (l *loader) readDistribution(d *declaration, n *yaml.Node) SampledParam {
	p := SampledParam{Name: d.Name, Column: d.index, whole: d.Kind == engine.Integer, Min: math.Inf(-1), Max: math.Inf(1)}
	const forms = "write {uniform: [low, high]}, or one of loguniform, normal, lognormal and spread"
	if d.Kind == engine.Text || d.Kind == engine.Bool {
		l.Errs.Addf(d.pos, "%s is not a number, so it cannot be sampled; list its values under `grid:`", d.Name)
		return p
	}
	if n.Kind != yaml.MappingNode {
		l.Errorf(n, "%s has no distribution; %s", d.Name, forms)
		return p
	}
	before := len(*l.Errs)
	f := l.Fields(n, "the distribution of "+d.Name, distributionKeys...)
	given := present(f, distributionKeys[:5])
	switch {
	case len(given) != 1 && len(*l.Errs) == before:
		l.Errorf(n, "%s needs exactly one distribution; %s", d.Name, forms)
	case len(given) != 1:
	case given[0] == "spread":
		p.Distribution, p.Args = "uniform", l.readSpread(d, f["spread"])
	default:
		p.Distribution = given[0]
		p.Args = l.pair(f[given[0]], d.Name+"."+given[0])
	}
	if x, ok := l.Number(f["min"], d.Name+".min"); ok {
		p.Min = x
	}
	if x, ok := l.Number(f["max"], d.Name+".max"); ok {
		p.Max = x
	}
	if d.Log = p.isLog(); len(*l.Errs) == before && !l.noModel {
		l.checkDistribution(d, &p, n)
	}
	return p
}

// present returns those of keys that fields has.
func present(fields map[string]*yaml.Node, keys []string) []string {
	var found []string
	for _, key := range keys {
		if fields[key] != nil {
			found = append(found, key)
		}
	}
	return found
}

func (l *loader) pair(n *yaml.Node, what string) (xy [2]float64) {
	if n.Kind != yaml.SequenceNode || len(n.Content) != 2 {
		l.Errorf(n, "%s needs two numbers; write [a, b]", what)
		return xy
	}
	xy[0], _ = l.Number(n.Content[0], what)
	xy[1], _ = l.Number(n.Content[1], what)
	return xy
}

// readSpread returns the ends of a range round the name's usual value.
func (l *loader) readSpread(d *declaration, n *yaml.Node) [2]float64 {
	share, ok := l.share(n, d.Name+".spread")
	var centre float64
	if base := l.takeFixed(d.Name); base != nil {
		var valid bool
		centre, valid = d.readValue(l.Reader, base)
		ok = ok && valid
	} else if d.param != nil {
		centre = d.param.Default.Num
	}
	if ok && centre == 0 && !l.noModel {
		l.Errorf(n, "%s has no value other than 0 to spread round; give one in params, or use uniform: [low, high]", d.Name)
	}
	reach := float64(share * math.Abs(centre))
	return [2]float64{tidy(centre - reach), tidy(centre + reach)}
}

func (l *loader) checkDistribution(d *declaration, p *SampledParam, n *yaml.Node) {
	if !p.isNormal() {
		p.Min, p.Max = max(p.Min, p.Args[0]), min(p.Max, p.Args[1])
	}
	if p.whole {
		p.Min, p.Max = math.Ceil(p.Min), math.Floor(p.Max)
	}
	p.prepare()
	switch {
	case p.isNormal() && p.Args[1] <= 0:
		l.Errorf(n, "the standard deviation of %s is %v; use more than 0", d.Name, p.Args[1])
	case !p.isNormal() && p.Args[0] >= p.Args[1]:
		l.Errorf(n, "%s runs from %v to %v; put the lower end first, or fix it in params", d.Name, p.Args[0], p.Args[1])
	case p.Distribution == "loguniform" && p.Args[0] <= 0:
		l.Errorf(n, "%s is loguniform but reaches 0 or below; give the ends themselves, not their logarithms", d.Name)
	case p.Min >= p.Max || !(p.width > 0) || p.isNormal() && p.width < 1e-6:
		l.Errorf(n, "the bounds of %s leave almost nothing to sample; widen them, or fix it in params", d.Name)
	case math.IsInf(p.quantile(0x1p-54), 0) || math.IsInf(p.quantile(1-0x1p-53), 0) || math.IsInf(p.width, 0):
		l.Errorf(n, "the distribution of %s reaches past 1e308; narrow it (lognormal takes the mean and SD of the logarithm)", d.Name)
	case !p.isNormal():
		for _, end := range []float64{p.Min, p.Max} {
			if err := d.accept(end); err != nil {
				l.Errorf(n, "at an end of this distribution, %v", err)
			}
		}
	}
}
