package results

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/property"
)

// Our pages must come back through Arrow's decoders, whatever their runs and nulls.
func TestPagesRoundTrip(t *testing.T) {
	path, null := filepath.Join(t.TempDir(), "t.parquet"), rapid.Just(math.NaN())
	columns := []Column{counter("c"), {Name: "r"}, {Name: "i", Kind: engine.Integer}, {Name: "b", Kind: engine.Bool}, {Name: "t", Kind: engine.Text}}
	whole := func(limit int64) *rapid.Generator[float64] {
		return rapid.Map(rapid.Int64Range(-limit, limit), func(n int64) float64 { return float64(n) })
	}
	values := []*rapid.Generator[float64]{
		whole(math.MaxInt32), rapid.OneOf(rapid.Float64(), null), rapid.OneOf(whole(1<<53), null),
		rapid.OneOf(rapid.SampledFrom([]float64{0, 1}), null), rapid.OneOf(whole(9), null),
	}
	property.Check(t, func(t *rapid.T) {
		w, err := createTable(path, columns, nil)
		if err != nil {
			t.Fatal(err)
		}
		defer w.discard()
		want := make([][]string, len(columns))
		for range rapid.IntRange(0, 3).Draw(t, "groups") {
			c := w.chunk
			c.resize(rapid.IntRange(1, 300).Draw(t, "rows"))
			for i := range columns {
				longest, distinct := rapid.SampledFrom([]int{2, 40, 1000}).Draw(t, "longest run"), rapid.Bool().Draw(t, "distinct text")
				for row := 0; row < c.Len; {
					x := values[i].Draw(t, "value")
					for end := min(c.Len, row+rapid.IntRange(longest/2, longest).Draw(t, "run")); row < end; row++ {
						if c.Text[i] == nil {
							c.Num[i][row] = x
						} else if c.Text[i][row] = ""; distinct {
							c.Text[i][row] = strconv.Itoa(row)
						} else if !math.IsNaN(x) {
							c.Text[i][row] = fmt.Sprint("é", x)
						}
					}
				}
			}
			spell(want, c)
			if err := w.writeChunk(); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.finish(); err != nil {
			t.Fatal(err)
		}
		table, err := OpenTable(w.aside())
		if err != nil {
			t.Fatal(err)
		}
		defer table.Close()
		got := make([][]string, len(columns))
		err = table.Scan(table.names(), func(c *Chunk) error { spell(got, c); return nil })
		if err != nil || !slices.Equal(table.Columns, columns) || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("read %v (%v), want %v", got, err, want)
		}
	})
}

func spell(columns [][]string, c *Chunk) {
	for i := range columns {
		columns[i] = append(columns[i], c.Text[i]...)
		for _, x := range c.Num[i] {
			columns[i] = append(columns[i], fmt.Sprint(x))
		}
	}
}
