package external

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

func TestOneProcessServesManyBatches(t *testing.T) {
	s := open(t, rawModel, raw(`assert 0 <= request["seed"] < 2**53 and [0 < s < 2**31 for s in request["seeds"]] == [True] * 6
print(json.dumps({"y": os.getpid()}))`))
	pid := s.run(1, 1)[0].Outputs[0]
	wantFirstOutputs(t, s.run(2, 4), pid, pid, pid)
}

func TestAnswers(t *testing.T) {
	for _, tc := range []struct {
		output, line string
		want         any
	}{
		{"y", `{"y": 1e-3, "note": "NaN"}`, 0.001},
		{"y", `{"y": NaN}`, nan},
		{"y", `{"y": -Infinity}`, nan},
		{"y", `{"y": 1e999}`, nan},
		{"y", `{"y": ["NA"]}`, nan},
		{"y", `{"y": [2.5], "error": null}`, 2.5},
		{"y", "\ufeff {\"y\": 2}\r", 2.0},
		{"y", "log\n[1]\n{\"level\": \"info\"}\n{not JSON}\n{\"y\": 4}", 4.0},
		{"y", `{"y": "2"}`, `output y is the text "2"`},
		{"y", `{"y": {"a": 1}}`, "return a single value"},
		{"y", `{}`, "the answer has no y"},
		{"y, z", `{"y": 1, "Z": 2}`, "the answer has no z, only {Z, y}"},
		{"y", `{"error": ["bad \u001b[31mluck"]}`, "bad [31mluck"},
		{"y: integer", `{"y": 3.0}`, 3.0},
		{"y: integer", `{"y": 1.5}`, "declared integer"},
		{"y: boolean", `{"y": 2}`, "declared boolean"},
		{"y: [NA, b]", `{"y": "NA"}`, 0.0},
		{"y: [a, b]", `{"y": null}`, nan},
		{"y: [a, b]", `{"y": 1}`, "return one of a, b"},
	} {
		t.Run(tc.line, func(t *testing.T) {
			s := open(t, "command: [sh, m.sh]\nfiles: line\noutputs: ["+tc.output+"]",
				texts{"m.sh": "while read -r _; do cat line; done", "line": tc.line + "\n"})
			wantFirstOutputs(t, s.run(1, 2), tc.want, tc.want)
		})
	}
}

func TestACrashFailsOneReplicate(t *testing.T) {
	s := open(t, rawModel, raw(`print("replicate", n)
if n in (1, 3): sys.exit("out of voles")
if n == 4: os.kill(os.getpid(), 9)
print(json.dumps({"y": n}))`))
	wantFirstOutputs(t, s.run(1, 5),
		"(exit status 1); its log ends: replicate 1 | out of voles", 2.0,
		"(exit status 1); its log ends: replicate 3 | out of voles", "signal: killed", 5.0)
}

func TestACrashCausedByEarlierReplicatesFailsNone(t *testing.T) {
	for _, body := range []string{
		"if 'worn' in globals(): os.abort()\nworn = print(json.dumps({'y': n}))",
		"print(json.dumps({'y': n}), end='')\nbreak",
	} {
		wantFirstOutputs(t, open(t, rawModel, raw(body)).run(1, 3), 1.0, 2.0, 3.0)
	}
}

func TestTheTimeoutLeavesOutStartUp(t *testing.T) {
	s := open(t, "command: [sh, m.sh]\noutputs: [y]\ntimeout: 2s", texts{"m.sh": `sleep 2.5; read -r _; echo '{"y": 1}'`})
	t.Parallel()
	wantFirstOutputs(t, s.run(1, 1), 1.0)
}

func TestAFloodOfLogBlocksNothing(t *testing.T) {
	s := open(t, rawModel+"params: {long: "+strings.Repeat("x", 200_000)+"}", raw(`print("{" * 3_000_000)
print("e\n" * 300_000, file=sys.stderr)
print(json.dumps({"y": len(request["params"]["long"])}))`))
	wantFirstOutputs(t, s.run(1, 2), 200_000.0, 200_000.0)
}

func TestFailuresThatStopTheRunner(t *testing.T) {
	for name, tc := range map[string]struct {
		command string
		files   texts
		want    []string
	}{
		"no such program": {"[no-such-program]", nil, []string{"no-such-program was not found; install it"}},
		"no such path":    {"[/no/such/program]", nil, []string{"/no/such/program was not found"}},
		"not shipped":     {"[./model]", nil, []string{"not among the model's files"}},
		"not a program":   {"[m.py]", texts{"m.py": "x = 1"}, []string{"put an interpreter first"}},
		"no such script":  {"[PYTHON, absent.py]", nil, []string{"failed while starting", "absent.py"}},
		"helper left out": {"[PYTHON, m.py]", texts{"m.py": "def simulate(p): pass"}, []string{"[python3, ecosweep.py, script.py]"}},
		"other names":     {"[PYTHON, m.py]", raw(`print(json.dumps({"result": 1}))`), []string{"names the outputs (y)", `{"result": 1}`}},
		"two answers":     {"[PYTHON, m.py]", raw(`os.write(1, b'{"y": 1}\n{"y": 2}\n')`), []string{"more than one answer"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := open(t, "outputs: [y]\ncommand: "+tc.command, tc.files)
			wantError(t, s.Run(t.Context(), s.batch(1, 1000)), tc.want...)
		})
	}
}

func TestScratchFolderAndEnvironment(t *testing.T) {
	t.Setenv("ECOSWEEP_NATS", "a setting")
	t.Setenv("OMP_NUM_THREADS", "3")
	s := open(t, "command: [./bin/m.sh, 'a b; $HOME *']\nfiles: ['data\\']\noutputs: [y]", texts{
		"bin/m.sh":       "#!/bin/sh\r\nread -r _\r\necho \"$1,$ECOSWEEP_NATS,$OMP_NUM_THREADS,$MKL_NUM_THREADS\" $(cat data/deep/x) $(ls -A data)\r\n",
		"data/deep/x":    "voles",
		"data/.DS_Store": "",
	})
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	wantFirstOutputs(t, s.run(1, 1), "its log ends: a b; $HOME *,,3,1 voles deep")
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("%s was left behind", filepath.Join(scratch, left[0].Name()))
	}
}

// cancelOnLog cancels a context when the program prints.
type cancelOnLog context.CancelFunc

func (c cancelOnLog) Write(text []byte) (int, error) {
	c()
	return len(text), nil
}

func TestCancellingEndsABusyProgram(t *testing.T) {
	m, err := load(t, "command: [sh, m.sh]\noutputs: [y]\ntimeout: 1h", texts{"m.sh": "read -r _; echo busy; sleep 3600"})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := engine.Simulate(WithLog(ctx, cancelOnLog(cancel)), m, nil, 1, 1, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
