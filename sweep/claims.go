package sweep

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// A Claim is an entry of `expect`. Exactly one of Mean, Covers, Each, Trend and
// Contrast is set. Output and Each are for Plan.Compile, and its other
// expressions for Plan.CompileSelector.
type Claim struct {
	Name string `json:"name"`
	// Where selects points; empty selects all.
	Where string `json:"where,omitempty"`
	// Output is the number or condition to compute for each replicate. It is
	// empty for Each.
	Output string `json:"output,omitempty"`

	Mean   *Bounds `json:"mean,omitempty"`
	Covers *Covers `json:"covers,omitempty"`
	// Each is a condition that every replicate must meet.
	Each     string    `json:"each,omitempty"`
	Trend    *Trend    `json:"trend,omitempty"`
	Contrast *Contrast `json:"contrast,omitempty"`

	// AtLeast is the share of Plan.Units for which the test must hold: above 0,
	// and 1 for all.
	AtLeast float64 `json:"at_least"`
}

// Bounds are where a mean should lie, as expressions: strictly Above, strictly
// Below, or both; Between two ends, both included; or Near a value, to within
// the absolute Tolerance.
type Bounds struct {
	Above     string   `json:"above,omitempty"`
	Below     string   `json:"below,omitempty"`
	Between   []string `json:"between,omitempty"`
	Near      string   `json:"near,omitempty"`
	Tolerance string   `json:"tolerance,omitempty"`
}

// Covers claims that the expression Value lies within the central share Level
// of the replicates.
type Covers struct {
	Value string  `json:"value"`
	Level float64 `json:"level"`
}

// A Trend claims that the mean changes one way as the column Along grows.
type Trend struct {
	Along string `json:"along"`
	// Direction is "increasing" or "decreasing".
	Direction string `json:"direction"`
	// By lists the columns on which the points of a line agree.
	By []string `json:"by"`
}

// A Contrast bounds the mean at a point where Group holds, minus the mean at its
// partner, where Versus holds. The bounds are computed at the first.
type Contrast struct {
	Group  string `json:"group"`
	Versus string `json:"versus"`
	// By lists the columns on which partners agree.
	By []string `json:"by"`
	Bounds
}

var (
	testKeys     = []string{"mean", "covers", "each", "trend", "contrast"}
	claimKeys    = slices.Concat([]string{"name", "where", "output", "at_least"}, testKeys)
	boundsKeys   = []string{"above", "below", "between", "near", "tolerance"}
	coversKeys   = []string{"value", "level"}
	trendKeys    = []string{"along", "direction", "by"}
	contrastKeys = slices.Concat([]string{"group", "versus", "by"}, boundsKeys)
)

func (l *loader) readClaims(n *yaml.Node) {
	items := l.List(n, "expect")
	if len(items) > maxClaims {
		l.Errorf(n, "there are more than the limit of %d claims; let each cover many points", maxClaims)
		return
	}
	lines := map[string]int{}
	for _, item := range items {
		before := len(*l.Errs)
		c := l.readClaim(item)
		if line, repeated := lines[c.Name]; repeated && c.Name != "" {
			l.Errorf(item, "the claim on line %d is also named %s; give each its own name", line, yamlread.Quote(c.Name))
		}
		lines[c.Name] = item.Line
		if len(*l.Errs) == before && (l.restoring || l.havePoints && l.checkClaim(&c, item)) {
			l.plan.Claims = append(l.plan.Claims, c)
		}
	}
}

func (l *loader) readClaim(n *yaml.Node) Claim {
	before := len(*l.Errs)
	f := l.Fields(n, "a claim", claimKeys...)
	switch tests := present(f, testKeys); {
	case len(*l.Errs) > before: // a misspelt key explains what is missing
	case f["name"] == nil || f["name"].Value == "" && f["name"].Style != 0:
		l.Errorf(n, "this claim has no name; add `name:` with what it says")
	case len(tests) != 1:
		l.Errorf(n, "a claim needs exactly one test; give one of %s", strings.Join(testKeys, ", "))
	case f["each"] != nil && f["output"] != nil:
		l.Errorf(f["output"], "`each` takes no output; name the outputs in its condition")
	case f["each"] == nil && f["output"] == nil:
		l.Errorf(n, "this claim does not say which output it is about; add `output:`")
	}
	c := Claim{AtLeast: 1}
	c.Name, _ = l.String(f["name"], "name")
	c.Where = l.condition(f["where"], "where", pointScope).source
	c.Output = l.quantity(f["output"], "output", outputScope).source
	c.Each = l.condition(f["each"], "each", outputScope).source
	if share, ok := l.share(f["at_least"], "at_least"); ok {
		c.AtLeast = share
	}
	if mean := f["mean"]; mean != nil {
		before := len(*l.Errs)
		c.Mean = new(l.readBounds(mean, l.testFields(mean, "mean", "{above: 0}", boundsKeys), before))
	}
	c.Covers = l.readCovers(f["covers"])
	c.Trend = l.readTrend(f["trend"])
	c.Contrast = l.readContrast(f["contrast"])
	return c
}

// testFields reads a test's keys, with an example if it has none.
func (l *loader) testFields(n *yaml.Node, what, example string, keys []string) map[string]*yaml.Node {
	if n.Kind != yaml.MappingNode {
		l.Errorf(n, "%s is %s; write it like %s", what, yamlread.Describe(n), example)
		return nil
	}
	return l.Fields(n, what, keys...)
}

// share reads a fraction above 0 and up to 1, as 0.8 or 80%.
func (l *loader) share(n *yaml.Node, what string) (float64, bool) {
	if n == nil {
		return 0, false
	}
	x, ok := percentage(n)
	if !ok {
		x, ok = l.Number(n, what)
	}
	if ok && (x <= 0 || x > 1) {
		l.Errorf(n, "%s is %s; use a share above 0 and up to 1, such as 0.8 or 80%%", what, n.Value)
		return 0, false
	}
	return x, ok
}

func percentage(n *yaml.Node) (float64, bool) {
	number, found := strings.CutSuffix(n.Value, "%")
	x, ok := yamlread.ParseNumber(number)
	return tidy(x / 100), found && ok
}

// readBounds says what is missing only if the test has no mistake since before.
func (l *loader) readBounds(n *yaml.Node, f map[string]*yaml.Node, before int) Bounds {
	read := func(n *yaml.Node, what string) string { return l.quantity(n, what, pointScope).source }
	switch given := strings.Join(present(f, boundsKeys), " "); {
	case len(*l.Errs) > before:
	case given == "near":
		l.Errorf(n, "near needs a tolerance; add one, such as `tolerance: 0.01` or `tolerance: 5%%`")
	case !slices.Contains([]string{"above", "below", "above below", "between", "near tolerance"}, given):
		l.Errorf(n, "the bounds are missing or do not go together; give above, below or both; or between; or near with tolerance")
	}
	b := Bounds{Above: read(f["above"], "above"), Below: read(f["below"], "below"), Near: read(f["near"], "near")}
	if ends := f["between"]; ends != nil && (ends.Kind != yaml.SequenceNode || len(ends.Content) != 2) {
		l.Errorf(ends, "between needs two ends; write [low, high]")
	} else if ends != nil {
		b.Between = []string{read(ends.Content[0], "between"), read(ends.Content[1], "between")}
	}
	if tolerance := f["tolerance"]; tolerance != nil {
		if share, relative := percentage(tolerance); relative {
			b.Tolerance = fmt.Sprintf("%v * abs(%s)", share, b.Near)
		} else {
			b.Tolerance = read(tolerance, "tolerance")
		}
	}
	return b
}

func (l *loader) readCovers(n *yaml.Node) *Covers {
	if n == nil {
		return nil
	}
	c, value := &Covers{Level: 0.95}, n
	if n.Kind == yaml.MappingNode {
		f := l.Fields(n, "covers", coversKeys...)
		if value = f["value"]; value == nil {
			l.Errorf(n, "covers has no value; write {value: 12, level: 0.99}")
		}
		if level, ok := l.share(f["level"], "covers.level"); ok && level == 1 {
			l.Errorf(f["level"], "no number of replicates pins down their whole range; use a level below 1, such as 0.99")
		} else if ok {
			c.Level = level
		}
	}
	c.Value = l.quantity(value, "covers", pointScope).source
	return c
}

func (l *loader) readTrend(n *yaml.Node) *Trend {
	if n == nil {
		return nil
	}
	const example = "{along: r, direction: increasing}"
	before := len(*l.Errs)
	f := l.testFields(n, "trend", example, trendKeys)
	if len(*l.Errs) == before && (f["along"] == nil || f["direction"] == nil) {
		l.Errorf(n, "the trend is not fully defined; write it like %s", example)
	}
	t := &Trend{Along: l.columnName(f["along"], "trend.along")}
	t.Direction, _ = l.Choice(f["direction"], "trend.direction", "increasing", "decreasing")
	if d := l.byName[t.Along]; d != nil && d.Kind == engine.Text {
		l.Errorf(f["along"], "%s is text, which has no order; use a contrast between two of its values", t.Along)
	}
	t.By = l.readBy(f["by"], []string{t.Along})
	return t
}

func (l *loader) readContrast(n *yaml.Node) *Contrast {
	if n == nil {
		return nil
	}
	const example = "{group: r > 0, versus: r == 0, above: 0}"
	before := len(*l.Errs)
	f := l.testFields(n, "contrast", example, contrastKeys)
	if len(*l.Errs) == before && f["group"] == nil {
		l.Errorf(n, "the contrast has no group; write it like %s", example)
	}
	c := &Contrast{Bounds: l.readBounds(n, f, before)}
	group, versus := l.condition(f["group"], "group", pointScope), l.condition(f["versus"], "versus", pointScope)
	if c.Group, c.Versus = group.source, versus.source; f["versus"] == nil {
		c.Versus = "not (" + c.Group + ")"
	}
	var free []string
	for _, e := range []checked{group, versus} {
		if e.Program != nil {
			free = append(free, e.Root.Names()...)
		}
	}
	c.By = l.readBy(f["by"], free)
	return c
}

// readBy returns the columns that must agree while those named in free differ.
func (l *loader) readBy(n *yaml.Node, free []string) []string {
	by := []string{}
	if n != nil {
		return append(by, l.columnNames(n, "by")...)
	}
	freed, reachesModel := map[*column]bool{}, l.plan.modelInputs()
	for _, c := range l.plan.columns {
		if slices.Contains(free, c.Name) {
			c.markInputs(freed)
		}
	}
	var acrossCases, byLabel bool
	for c := range freed {
		acrossCases, byLabel = acrossCases || c.Role == Case, byLabel || c.Role == Case && c.isCaseLabel()
	}
	for _, c := range l.plan.columns {
		held := c.Role == Grid || c.Role == Sampled || c.Role == Case && (!acrossCases || !byLabel && reachesModel[c])
		if held && !freed[c] {
			by = append(by, c.Name)
		}
	}
	return by
}

// columnName reads a name that the spec must set.
func (l *loader) columnName(n *yaml.Node, what string) string {
	name, ok := l.String(n, what)
	l.used[name] = true
	if ok && l.byName[name] == nil && !l.incomplete {
		var known []string
		for _, d := range l.names {
			known = append(known, d.Name)
		}
		fix := diag.Suggest(name, known)
		if l.plan.Description.ParamIndex(name) >= 0 || len(known) == 0 {
			fix = "give it values under `grid:`"
		}
		l.Errorf(n, "%s is %s, which the spec does not set; %s", what, yamlread.Quote(name), fix)
	}
	return name
}

func (l *loader) columnNames(n *yaml.Node, what string) []string {
	var names []string
	for _, item := range yamlread.OneOrMore(n) {
		names = append(names, l.columnName(item, what))
	}
	return names
}
