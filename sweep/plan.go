package sweep

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// Limits on one spec. Those on its file are in package yamlread.
const (
	maxValues      = 1_000_000 // on one axis, or in all the cases
	maxPoints      = 10_000_000
	maxCandidates  = 100_000_000 // points before `where`
	maxReplicates  = 1_000_000_000
	maxTotal       = 1_000_000_000_000 // replicates at all points
	maxNames       = 2000
	maxSampled     = 200
	maxClaims      = 1000
	maxPlots       = 100
	maxExpressions = 20_000
)

// A Plan is a checked spec. Do not change it. It is safe for concurrent use.
type Plan struct {
	// Name is the spec file's name without its extension. File is its path as
	// given to Load, and is empty after Restore.
	Name, File string
	// Model is nil after Restore, and so is Source, the self-contained
	// definition from which a worker builds the same model.
	Model       engine.Model
	Source      []byte
	Description engine.Description

	Seed                int64
	Replicates          Replicates
	CommonRandomNumbers bool
	Series              Series

	// Columns lists every name that the spec sets: those of cases, the grid,
	// the sample and derive, and then the fixed ones.
	Columns []Column
	// Sample is nil if the spec has none.
	Sample *Sample
	Claims []Claim
	Plots  []Plot
	// Notices are remarks for the user that do not stop a run.
	Notices []string

	columns []*column // follows Columns
	// vars has the model's parameters, and then the spec's other names.
	vars     []expr.Var
	defaults []float64 // follows vars
	axes     []axis
	derived  []*column // in order of dependency
	where    string
	kept     *selection // nil if there is no `where`
	// candidates counts the points before `where`.
	candidates int
}

// Replicates says how many replicates each point gets. For a fixed number, Min
// equals Max and Output is empty. Otherwise a point stops once the 95% interval
// for the mean of Output reaches no further than HalfWidth to either side.
type Replicates struct {
	Min       int     `json:"min"`
	Max       int     `json:"max"`
	Output    string  `json:"output"`
	HalfWidth float64 `json:"half_width"`
}

// Series says which time series are kept.
type Series struct {
	// Every is the interval between records; 0 leaves it to the model.
	Every float64
	// Replicates is how many of each point's first replicates keep theirs: 0
	// for none, and math.MaxInt32 for all.
	Replicates int
}

// A Role says which part of the spec sets a Column.
type Role int

// The roles.
const (
	Fixed Role = iota
	Grid
	Case
	Sampled
	Derived
)

// String returns the role's key in a spec.
func (r Role) String() string {
	return [...]string{"params", "grid", "cases", "sample", "derive"}[r]
}

// A Column is a name that the spec sets. It need not be a parameter of the
// model; a Real one that is not may be NaN at a point, which means missing.
type Column struct {
	Name string
	Kind engine.Kind
	Unit string
	Role Role
	// Log reports that the values are spread on a logarithmic scale.
	Log bool
	// Levels lists the distinct values of a Fixed, Grid or Case column, in the
	// spec's order. `where` may leave some of them without a point.
	Levels []engine.Value
}

// ColumnIndex returns the position of the named column, or -1.
func (p *Plan) ColumnIndex(name string) int {
	return slices.IndexFunc(p.Columns, func(c Column) bool { return c.Name == name })
}

// Label describes a point by the values that define it: "case=weak, r=0.1". It
// is empty for a plan in which nothing varies. Sampled values are rounded.
func (p *Plan) Label(point *Point) string {
	var parts []string
	labelled := slices.ContainsFunc(p.columns, (*column).isCaseLabel)
	for i, c := range p.columns {
		if c.Role == Grid || c.Role == Sampled || c.Role == Case && (!labelled || c.isCaseLabel()) {
			value := c.Kind.Format(point.Columns[i])
			if c.Role == Sampled && c.Kind == engine.Real {
				value = strconv.FormatFloat(point.Columns[i].Num, 'g', 4, 64)
			}
			parts = append(parts, c.Name+"="+value)
		}
	}
	return strings.Join(parts, ", ")
}
