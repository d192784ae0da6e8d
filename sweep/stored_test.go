package sweep

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"
)

// Run directories hold only the stored spec, so what it means must never
// change, on any processor. The digests record its first meaning.
func TestStoredSpecsKeepTheirPoints(t *testing.T) {
	stored, err := os.ReadFile("testdata/stored.json")
	if err != nil {
		t.Fatal(err)
	}
	for method, want := range map[string]string{
		Random:   "f5406afeb35764d6",
		LHS:      "603375438c9aa868",
		Halton:   "57464f23df00bf93",
		Saltelli: "581e836a4c8901c9",
		Morris:   "04d5dbef2142e66f",
	} {
		p, err := Restore([]byte(strings.Replace(string(stored), `"lhs"`, `"`+method+`"`, 1)), pond{}.Describe())
		if err != nil {
			t.Fatal(err)
		}
		digest := sha256.Sum256([]byte(rows(p)))
		if got := fmt.Sprintf("%x", digest[:8]); got != want || len(p.Claims) != 1 || len(p.Plots) != 1 {
			t.Errorf("%s: the digest is %s, want %s", method, got, want)
		}
	}
}

func TestDamagedStoredSpecsAreRefused(t *testing.T) {
	for _, stored := range []string{"", "[]", `{"seed": `, `{"grid": {"K": [-1]}}`, `{"cases": "c.csv"}`, `{"newer": 1}`, strings.Repeat("[", 1e6)} {
		if _, err := Restore([]byte(stored), pond{}.Describe()); err == nil || !strings.Contains(err.Error(), "stored spec") {
			t.Errorf("%.30s: got %v", stored, err)
		}
	}
}
