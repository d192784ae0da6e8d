package external

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// A protocol writes one model's requests and reads its answers.
type protocol struct {
	*model
	keys [][]byte // each parameter's `"name":`
}

func newProtocol(m *model) *protocol {
	p := &protocol{model: m}
	for _, param := range m.desc.Params {
		p.keys = append(p.keys, append(appendText(nil, param.Name), ':'))
	}
	return p
}

// request returns the line that asks for a replicate.
func (p *protocol) request(r *engine.Replicate) []byte {
	b := append(make([]byte, 0, 256), `{"params":{`...)
	for i, v := range r.Params {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, p.keys[i]...)
		if kind := p.desc.Params[i].Kind; kind == engine.Text {
			b = appendText(b, v.Text)
		} else if text := kind.Format(v); p.decimal[i] && !strings.ContainsAny(text, ".e") {
			b = append(append(b, text...), ".0"...)
		} else {
			b = append(b, text...)
		}
	}
	var rng engine.Rand
	rng.Seed(r.Stream, 0)
	b = fmt.Appendf(b, `},"replicate":%d,"seed":%d,"seeds":[`, r.Number, rng.Uint64()>>11)
	for range 6 { // Never 0, as L'Ecuyer's generator cannot start from zeros.
		b = append(strconv.AppendInt(b, int64(1+rng.IntN(math.MaxInt32)), 10), ',')
	}
	return append(b[:len(b)-1], "]}\n"...)
}

// appendText quotes text in ASCII, which programs read alike in every locale.
func appendText(b []byte, text string) []byte {
	b = append(b, '"')
	for _, unit := range utf16.Encode([]rune(text)) {
		if unit < ' ' || unit > '~' || unit == '"' || unit == '\\' {
			b = fmt.Appendf(b, `\u%04x`, unit)
		} else {
			b = append(b, byte(unit))
		}
	}
	return append(b, '"')
}

// An answer is a program's JSON object for one replicate.
type answer map[string]json.RawMessage

// nonFinite matches JSON text, and the words that Python and R print for
// numbers that JSON lacks.
var nonFinite = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\b(?i:nan|na|inf|infinity)\b`)
})

// parse returns the answer in a line, or nil if the line is log: anything but
// an object that is empty, or has an output or an error.
func (p *protocol) parse(line []byte) answer {
	var a answer
	if json.Unmarshal(line, &a) != nil {
		mended := nonFinite().ReplaceAllFunc(line, func(word []byte) []byte {
			if word[0] == '"' {
				return word
			}
			return []byte("null")
		})
		if json.Unmarshal(mended, &a) != nil {
			return nil
		}
	}
	if len(a) == 0 || a["error"] != nil || slices.ContainsFunc(p.desc.Outputs, func(o engine.Output) bool { return a[o.Name] != nil }) {
		return a
	}
	return nil
}

// fill sets a replicate's outputs, or returns why it failed.
func (p *protocol) fill(outputs []float64, a answer) error {
	if raw := single(a["error"]); raw != nil && !slices.Contains([]string{"null", "false", `""`}, string(raw)) {
		var message string
		if json.Unmarshal(raw, &message) != nil {
			message = string(raw)
		}
		return errors.New(shorten(message, 1000))
	}
	for i := range outputs {
		o := &p.desc.Outputs[i]
		raw, ok := a[o.Name]
		if !ok {
			return fmt.Errorf("the answer has no %s, only {%s}; give every output, with null (NA in R, None in Python) for a missing value",
				o.Name, shorten(strings.Join(slices.Sorted(maps.Keys(a)), ", "), 200))
		}
		var err error
		if outputs[i], err = value(o, single(raw)); err != nil {
			return err
		}
	}
	return nil
}

// single unwraps a list of one, which is how R's jsonlite writes any value.
func single(raw []byte) []byte {
	var list []json.RawMessage
	if bytes.HasPrefix(raw, []byte("[")) && json.Unmarshal(raw, &list) == nil && len(list) == 1 {
		return list[0]
	}
	return raw
}

// value converts an output. The engine checks that it suits the output's kind.
func value(o *engine.Output, raw []byte) (float64, error) {
	text, quoted := string(raw), raw[0] == '"'
	if quoted {
		_ = json.Unmarshal(raw, &text) // It has been parsed once already.
	}
	if label := slices.Index(o.Choices, text); label >= 0 {
		return float64(label), nil
	}
	shown := shorten(string(raw), 60)
	switch {
	case !quoted && text == "null" || quoted && slices.Contains([]string{"NA", "NaN", "Inf", "-Inf"}, text):
		return math.NaN(), nil
	case o.Kind == engine.Text:
		return 0, fmt.Errorf("output %s is %s; return one of %s, or add it to those labels", o.Name, shown, shorten(strings.Join(o.Choices, ", "), 200))
	case quoted:
		return 0, fmt.Errorf("output %s is the text %s; return a number, or declare its labels, as in outputs: {%s: [a, b]}", o.Name, shown, o.Name)
	case text == "true":
		return 1, nil
	case text == "false":
		return 0, nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("output %s is %s; return a single value", o.Name, shown)
	}
	return x, nil
}

// shorten makes a program's text fit for a message.
func shorten(text string, runes int) string {
	text = strings.Join(strings.Fields(wording.Printable(text)), " ")
	if short := fmt.Sprintf("%.*s", runes, text); short != text {
		return short + "…"
	}
	return text
}
