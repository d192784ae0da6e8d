package results_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/results"
)

func TestJournalDamageCostsOnlyTheBatchesHit(t *testing.T) {
	plan := walk(t, base)
	want := fresh(t, plan)
	property.Check(t, func(rt *rapid.T) {
		dir := t.TempDir()
		interrupt(rt, dir, plan, 10, 6)
		path := filepath.Join(dir, "work", "journal")
		whole := must(os.ReadFile(path))(rt)
		from := rapid.IntRange(0, len(whole)-1).Draw(rt, "from")
		damaged := slices.Clone(whole)
		switch rapid.IntRange(0, 2).Draw(rt, "kind") {
		case 0:
			damaged = damaged[:from]
		case 1:
			clear(damaged[from:rapid.IntRange(from+1, len(whole)).Draw(rt, "to")])
		case 2:
			damaged[from] ^= 1 << rapid.IntRange(0, 7).Draw(rt, "bit")
		}
		check(rt, os.WriteFile(path, damaged, 0o666))
		lost, at := 0, 0
		for _, frame := range bytes.Split(whole, []byte("ECOJ"))[1:] {
			end := at + 4 + len(frame)
			if end > len(damaged) || !bytes.Equal(whole[at:end], damaged[at:end]) {
				lost += 10
			}
			at = end
		}
		if s := must(results.ReadStatus(dir))(rt); s.Remaining() != int64(lost) {
			rt.Fatalf("status says %d remain, want %d", s.Remaining(), lost)
		}
		ran, notices := finish(rt, dir, plan, results.Options{})
		if told := strings.Contains(fmt.Sprint(notices), fmt.Sprintf("damaged: %d finished replicates", lost)); ran != lost || told != (lost > 0) {
			rt.Fatalf("ran %d with notices %q, want %d", ran, notices, lost)
		}
		sameTables(rt, exported(rt, dir), want)
	})
}

func TestLosingTheJournalOfAnExtensionKeepsTheEarlierRun(t *testing.T) {
	dir, longer := t.TempDir(), walk(t, edit(base, "20", "30"))
	finish(t, dir, walk(t, base), results.Options{})
	interrupt(t, dir, longer, 10, 1)
	check(t, os.RemoveAll(filepath.Join(dir, "work")))
	if _, err := results.Create(dir, walk(t, edit(base, "20", "10")), results.Options{}); err == nil || !strings.Contains(err.Error(), "would drop 30") {
		t.Errorf("shrinking: %v", err)
	}
	if ran, _ := finish(t, dir, longer, results.Options{}); ran != 30 {
		t.Errorf("ran %d, want 30", ran)
	}
	sameTables(t, exported(t, dir), fresh(t, longer))
}

func TestDamagedTablesAreNoticedAndRemade(t *testing.T) {
	plan := walk(t, base)
	want := fresh(t, plan)
	for table, redo := range map[string]int{"summary": 0, "series": 6, "replicates": 60} {
		dir := t.TempDir()
		finish(t, dir, plan, results.Options{})
		path := filepath.Join(dir, table+".parquet")
		data := must(os.ReadFile(path))(t)
		data[len(data)/3] ^= 4
		check(t, os.WriteFile(path, data, 0o666))
		if _, err := must(results.Open(dir))(t).Table(table); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("opening the damaged %s: %v", table, err)
		}
		if ran, notices := finish(t, dir, plan, results.Options{}); ran != redo || !strings.Contains(fmt.Sprint(notices), table+".parquet is damaged") {
			t.Errorf("%s: ran %d with notices %q, want %d", table, ran, notices, redo)
		}
		sameTables(t, exported(t, dir), want)
	}
}

func TestAManifestThatCannotBeTrustedIsRefused(t *testing.T) {
	plan := walk(t, base)
	for want, change := range map[string]func(string) string{
		"damaged":          func(s string) string { return s[:len(s)/2] },
		"a newer ecosweep": func(s string) string { return edit(s, `"format_version": 1`, `"format_version": 99`) },
	} {
		dir := t.TempDir()
		finish(t, dir, plan, results.Options{})
		path := filepath.Join(dir, "manifest.json")
		check(t, os.WriteFile(path, []byte(change(string(must(os.ReadFile(path))(t)))), 0o666))
		_, writing := results.Create(dir, plan, results.Options{})
		_, reading := results.Open(dir)
		if !strings.Contains(fmt.Sprint(writing), want) || !strings.Contains(fmt.Sprint(reading), want) {
			t.Errorf("errors = %v and %v, want %q", writing, reading, want)
		}
	}
}

func TestDecodeRefusesWhatIsNotThisModelsBatch(t *testing.T) {
	plan := walk(t, base)
	d := &plan.Description
	encoder := results.NewEncoder(d)
	encoder.Add(engine.Key{1, 2}, must(engine.Simulate(t.Context(), plan.Model, nil, 1, 1, 2))(t))
	data := must(encoder.Bytes())(t)
	must(results.Decode(d, data))(t)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 0x40
		if _, err := results.Decode(d, flipped); err == nil {
			t.Fatalf("a flip in byte %d passed", i)
		}
		if _, err := results.Decode(d, data[:i]); err == nil {
			t.Fatalf("a cut at byte %d passed", i)
		}
		// Damage that came before the checksum may pass, but must not crash.
		binary.LittleEndian.PutUint32(flipped, crc32.Checksum(flipped[4:], crc32.MakeTable(crc32.Castagnoli)))
		if b, err := results.Decode(d, flipped); err == nil && b.Rows != 1 {
			t.Fatalf("a flip in byte %d gave %d rows", i, b.Rows)
		}
	}
	other := *d
	other.Outputs = other.Outputs[1:]
	if _, err := results.Decode(&other, data); err == nil {
		t.Error("another model's batch passed")
	}
}
