package report

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// keptReplicates is how many of a point's values are held at once. Replicates
// are independent, so the first ones are a fair sample for quantiles and
// histograms. Means and counts use them all.
const keptReplicates = 50_000

// A quantity is an output, or an expression of outputs, at the current point.
type quantity struct {
	*sweep.Expr
	source string
	// output is set if the source names one.
	output *engine.Output
	// values follows the point's first replicates, with NaN for those missing.
	values []float64
	// counts follows Labels, for text.
	counts []int
	// rows counts the replicates, and count those with a value.
	rows, count int
	// The sums are of the differences from the first value, which keeps them accurate.
	first, sum, square float64

	scanner *scanner
}

func (q *quantity) reset() {
	q.values, q.rows, q.count, q.sum, q.square = q.values[:0], 0, 0, 0, 0
	clear(q.counts)
}

func (q *quantity) add(values []float64) {
	q.rows += len(values)
	q.values = append(q.values, values[:min(len(values), keptReplicates-len(q.values))]...)
	for _, x := range values {
		if !finite(x) {
			continue
		}
		if q.count++; q.count == 1 {
			q.first = x
		}
		if q.counts != nil {
			q.counts[int(x)]++
		}
		d := x - q.first
		q.sum += d
		q.square += d * d
	}
}

func finite(x float64) bool { return !math.IsNaN(x - x) }

// mean returns, for text, the commonest label's index.
func (q *quantity) mean() float64 {
	switch {
	case q.count == 0:
		return math.NaN()
	case q.counts != nil:
		return float64(slices.Index(q.counts, slices.Max(q.counts)))
	}
	return q.first + q.sum/float64(q.count)
}

func (q *quantity) sd() float64 {
	if q.count < 2 {
		return math.NaN()
	}
	n := float64(q.count)
	return math.Sqrt(max(q.square-q.sum*q.sum/n, 0) / (n - 1))
}

// summary describes the values that are held.
func (q *quantity) summary() analysis.Summary {
	return q.scanner.summarise(q.values, q.Kind == engine.Bool)
}

// statistic returns one of those that a plot may ask for.
func (q *quantity) statistic(name string) float64 {
	switch name {
	case "median":
		return q.summary().Median
	case "sd":
		return q.sd()
	}
	return q.mean()
}

// interval returns the 95% interval for the mean, as the summary table has it.
// With thousands of replicates, no figure can tell Wilson's from Student's.
func (q *quantity) interval() (low, high float64) {
	if q.count < 2 {
		return math.NaN(), math.NaN()
	}
	if len(q.values) <= 2000 || q.Kind == engine.Bool && q.count <= 2000 {
		s := q.summary()
		return s.Low, s.High
	}
	n := float64(q.count)
	half := analysis.TQuantile(0.975, n-1) * q.sd() / math.Sqrt(n)
	return q.mean() - half, q.mean() + half
}

// A scanner reads the replicates table once, for all the figures.
type scanner struct {
	run        *results.Run
	quantities []*quantity
	summariser analysis.Summariser
	scratch    []float64
	// row holds one value of each output.
	row []float64
}

func newScanner(run *results.Run) *scanner {
	return &scanner{run: run, row: make([]float64, len(run.Plan.Description.Outputs))}
}

// summarise describes values, and leaves them as they are.
func (s *scanner) summarise(values []float64, proportion bool) analysis.Summary {
	s.scratch = append(s.scratch[:0], values...)
	return s.summariser.Summarise(s.scratch, proportion)
}

// quantity asks for an expression to be computed at every point.
func (s *scanner) quantity(source string) (*quantity, error) {
	if i := slices.IndexFunc(s.quantities, func(q *quantity) bool { return q.source == source }); i >= 0 {
		return s.quantities[i], nil
	}
	e, err := s.run.Plan.Compile(source)
	if err != nil {
		return nil, err
	}
	q, d := &quantity{Expr: e, source: source, scanner: s}, &s.run.Plan.Description
	if i := d.OutputIndex(source); i >= 0 {
		q.output = &d.Outputs[i]
	}
	if e.Kind == engine.Text {
		q.counts = make([]int, len(e.Labels))
	}
	s.quantities = append(s.quantities, q)
	return q, nil
}

// each fills the quantities for one point after another, and calls show for each
// point that has rows.
func (s *scanner) each(ctx context.Context, show func(*sweep.Point)) error {
	table, err := s.run.Table(results.Replicates)
	if err != nil {
		return err
	}
	defer table.Close()
	r := s.newReader()
	next, stop := iter.Pull(func(yield func(*results.Chunk) bool) {
		err = table.Scan(r.names, func(c *results.Chunk) error {
			if r.decode(c); !yield(c) {
				return context.Canceled
			}
			return ctx.Err()
		})
	})
	defer stop()
	c, more := next()
	row := 0
	for p := range s.run.Plan.Points() {
		if !more {
			break
		}
		if int(c.Num[0][row]) != p.Number {
			continue
		}
		for _, q := range s.quantities {
			q.reset()
		}
		for more && int(c.Num[0][row]) == p.Number {
			from := row
			for row < c.Len && c.Num[0][row] == c.Num[0][from] {
				row++
			}
			if r.add(p, from, row); row == c.Len {
				c, more = next()
				row = 0
			}
		}
		show(p)
	}
	stop()
	return err
}

// A reader holds the outputs that the quantities need, for a chunk of rows.
type reader struct {
	*scanner
	names   []string // the columns to read: the point, then outputs
	outputs []int    // follows names[1:]
	columns [][]float64
	// failed is the position in names of the error column, or 0. It is read only
	// for an expression that could give a value without any output.
	failed int
	errors []string
	buffer []float64
}

func (s *scanner) newReader() *reader {
	r := &reader{scanner: s, names: []string{"point"}, columns: make([][]float64, len(s.row))}
	for _, q := range s.quantities {
		for _, i := range q.Outputs {
			if !slices.Contains(r.outputs, i) {
				r.outputs, r.names = append(r.outputs, i), append(r.names, s.run.Names.Outputs[i])
			}
		}
	}
	if s.run.Manifest.Failed > 0 && slices.ContainsFunc(s.quantities, func(q *quantity) bool { return q.output == nil }) {
		r.failed, r.names = len(r.names), append(r.names, "error")
	}
	return r
}

// decode points columns at the chunk's outputs, with text as indices.
func (r *reader) decode(c *results.Chunk) {
	if r.failed > 0 {
		r.errors = c.Text[r.failed]
	}
	for k, i := range r.outputs {
		o := &r.run.Plan.Description.Outputs[i]
		if o.Kind != engine.Text {
			r.columns[i] = c.Num[k+1]
			continue
		}
		r.columns[i] = r.columns[i][:0]
		last, code := "", math.NaN()
		for _, text := range c.Text[k+1] {
			if text != last {
				if last, code = text, float64(slices.Index(o.Choices, text)); code < 0 {
					code = math.NaN()
				}
			}
			r.columns[i] = append(r.columns[i], code)
		}
	}
}

// add gives the quantities some rows of one point.
func (r *reader) add(p *sweep.Point, from, to int) {
	for _, q := range r.quantities {
		if q.output != nil {
			q.add(r.columns[q.Outputs[0]][from:to])
			continue
		}
		r.buffer = r.buffer[:0]
		for row := from; row < to; row++ {
			for _, i := range q.Outputs {
				r.row[i] = r.columns[i][row]
			}
			x := math.NaN()
			if r.errors == nil || r.errors[row] == "" {
				x = q.Eval(p, r.row)
			}
			r.buffer = append(r.buffer, x-(x-x)) // An infinity becomes NaN.
		}
		q.add(r.buffer)
	}
}
