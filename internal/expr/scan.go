package expr

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxName is the longest name, in bytes.
const maxName = 200

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	textToken
	nameToken
	symbolToken
)

type token struct {
	kind   tokenKind
	text   string // symbols have their canonical spelling
	num    float64
	offset int
}

// symbols pairs each spelling with its canonical one, longest first.
var symbols = [][2]string{
	{"%in%", "in"}, {"**", "^"}, {"%%", "%"}, {"&&", "and"}, {"||", "or"},
	{"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},
	{"&", "and"}, {"|", "or"}, {"!", "not"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
	{"−", "-"}, {"×", "*"}, {"·", "*"},
}

// keyword returns the token for a word that cannot be a name.
func keyword(word string) (token, bool) {
	switch word {
	case "and", "or", "not", "in", "if", "else":
		return token{kind: symbolToken, text: word}, true
	case "true", "True", "TRUE":
		return token{kind: symbolToken, text: "true"}, true
	case "false", "False", "FALSE":
		return token{kind: symbolToken, text: "false"}, true
	}
	return token{}, false
}

// CheckName reports why an expression could not refer to name, as "cause; fix".
func CheckName(name string) error {
	runes := []rune(name)
	if _, reserved := keyword(name); reserved {
		return fmt.Errorf("%q is a word of the expression language, so it cannot be a name; use another, such as %s_", name, name)
	}
	if len(name) > maxName {
		return fmt.Errorf("the name %.20q… is longer than %d bytes; shorten it", name, maxName)
	}
	if len(runes) == 0 || !startsName(runes[0]) || nameLength(runes) < len(runes) {
		return fmt.Errorf("%q cannot be a name; start with a letter, and go on with letters, digits, _ or dots", name)
	}
	return nil
}

func startsName(c rune) bool { return c == '_' || unicode.IsLetter(c) }

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func nameLength(s []rune) int {
	n := slices.IndexFunc(s, func(c rune) bool {
		return !startsName(c) && !unicode.IsDigit(c) && !unicode.IsMark(c) && c != '.'
	})
	if n < 0 {
		return len(s)
	}
	return n
}

func scan(source string) ([]token, *Error) {
	var tokens []token
	s := []rune(source)
	for at := 0; at < len(s); {
		if unicode.IsSpace(s[at]) {
			at++
			continue
		}
		t, length, err := scanToken(s[at:])
		if err != nil {
			return nil, errorf(at, "%v", err)
		}
		t.offset = at
		tokens = append(tokens, t)
		at += length
	}
	return append(tokens, token{offset: len(s)}), nil
}

func scanToken(s []rune) (t token, length int, err error) {
	c := s[0]
	switch {
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		return scanNumber(s)
	case startsName(c):
		length = nameLength(s)
		word := string(s[:length])
		if t, ok := keyword(word); ok {
			return t, length, nil
		}
		return token{kind: nameToken, text: word}, length, nil
	case c == '"' || c == '\'':
		end := slices.Index(s[1:], c)
		if end < 0 {
			return t, 0, fmt.Errorf("this quote is never closed; add %c after the text", c)
		}
		return token{kind: textToken, text: string(s[1 : 1+end])}, end + 2, nil
	}
	head := string(s[:min(len(s), 4)])
	if strings.HasPrefix(head, "//") || strings.HasPrefix(head, "%/%") {
		return t, 0, fmt.Errorf("there is no operator for whole-number division; write floor(a / b)")
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(head, symbol[0]) {
			return token{kind: symbolToken, text: symbol[1]}, len([]rune(symbol[0])), nil
		}
	}
	switch {
	case strings.ContainsRune("+-*/%^<>?:,()[]", c):
		return token{kind: symbolToken, text: string(c)}, 1, nil
	case c == '=':
		return t, 0, fmt.Errorf("a single = has no meaning here; write == to compare, and give arguments without their names")
	case strings.ContainsRune("“”‘’„", c):
		return t, 0, fmt.Errorf("%c is a typographic quote; use a straight one, \" or '", c)
	case c == '–' || c == '—':
		return t, 0, fmt.Errorf("%c is a dash; use - for minus", c)
	}
	return t, 0, fmt.Errorf("%q has no meaning in an expression; remove it", c)
}

func scanNumber(s []rune) (t token, n int, err error) {
	digits := func() {
		for n < len(s) && (isDigit(s[n]) || s[n] == '_' && n+1 < len(s) && isDigit(s[n+1])) {
			n++
		}
	}
	digits()
	if n < len(s) && s[n] == '.' {
		n++
		digits()
	}
	if n < len(s) && (s[n] == 'e' || s[n] == 'E') {
		power := n + 1
		if power < len(s) && (s[power] == '-' || s[power] == '+') {
			power++
		}
		if power < len(s) && isDigit(s[power]) {
			n = power
			digits()
		}
	}
	text := string(s[:n])
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil {
		return t, 0, fmt.Errorf("%.30s is too large; use a number below 1e308", text)
	}
	return token{kind: numberToken, text: text, num: x}, n, nil
}
