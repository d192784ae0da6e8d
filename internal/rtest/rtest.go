// Package rtest lets tests check statistics against R.
package rtest

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// Eval runs R code that finds input in `input`, and stores the value of its last
// expression in result. Both travel as JSON, where a matrix is a list of rows.
func Eval(t testing.TB, code string, input, result any, packages ...string) {
	t.Helper()
	data, err := json.Marshal(input)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testenv.R(t, append(packages, "jsonlite")...), "-e", `lines <- readLines("stdin"); input <- jsonlite::fromJSON(lines[1]); `+
		`cat(jsonlite::toJSON(eval(parse(text = lines[-1])), digits = I(17), auto_unbox = TRUE))`)
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(append(data, "\n"+code+"\n"...)), &stderr
	out, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(out, result)
	}
	if err != nil {
		t.Fatalf("R: %v\n%s%s", err, out, &stderr)
	}
}
