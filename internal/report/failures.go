package report

import (
	"errors"
	"strings"

	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

// A failure is a kind of error as it first appeared, with the first replicates that had it.
type failure struct {
	Error    string
	Count    int
	Examples []example
}

type example struct{ Settings, Command string }

// How many distinct errors the page lists, and how many replicates for each.
const (
	maxErrors   = 20
	maxExamples = 5
)

// failures groups the failed replicates by their error, but for the numbers in it.
// others counts those with errors beyond the first few kinds.
func failures(run *results.Run) (kinds []failure, others int, err error) {
	if run.Manifest.Failed == 0 {
		return nil, 0, nil
	}
	t, err := run.Table(results.Replicates)
	if err != nil {
		return nil, 0, err
	}
	index, last, kind := map[string]int{}, "", ""
	err = t.Scan([]string{"point", "replicate", "error"}, func(c *results.Chunk) error {
		for row, text := range c.Text[2] {
			if text == "" {
				continue
			}
			if text != last {
				last, kind = text, withoutNumbers(text)
			}
			i, known := index[kind]
			if !known && len(kinds) == maxErrors {
				others++
				continue
			} else if !known {
				i, index[kind], kinds = len(kinds), len(kinds), append(kinds, failure{Error: shortened(text, 4000)})
			}
			if kinds[i].Count++; kinds[i].Count <= maxExamples {
				point := int(c.Num[0][row])
				kinds[i].Examples = append(kinds[i].Examples, example{label(run.Plan, run.Plan.Point(point)), wording.Replay(run.Dir, point, int(c.Num[1][row]))})
			}
		}
		return nil
	})
	return kinds, others, errors.Join(err, t.Close())
}

func withoutNumbers(text string) string {
	inNumber := false
	return strings.Map(func(r rune) rune {
		if inNumber = r >= '0' && r <= '9' || r == '-' || inNumber && strings.ContainsRune(".e+", r); inNumber {
			return -1
		}
		return r
	}, text)
}
