// Package duckdbtest reads ecosweep's tables with DuckDB, which shares no code
// with the writer.
package duckdbtest

import (
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/duckdb/duckdb-go/v2"
)

// The first spec has every type, nulls in each, failures and several row groups.
var specs = map[string]string{
	"mixed": `
model:
  params: {rate: 1, N: 1, n: 1, risk: 0}
  state: {X: 3}
  events:
    - {rate: "ifelse(risk > 0 and X == 6, -1, rate * N * n)", change: {X: 1}}
    - {rate: X, change: {X: -1}}
  time: 2
  outputs: {large: X > 2}
replicates: 30000
params: {N: 1, n: 1, max_steps: 1000}
cases:
  - {case: "Žabčice, \"wet\"", risk: 0}
  - {case: dry, risk: 1}
grid: {rate: [0.1, 2]}
series: {every: 0.3, replicates: 2}`,
	"labels": `
model: ifd-map
grid: {N: [0, 1, 5, 20], P: [0, 2, 30]}`,
	"sobol": `
model: {params: {a: 0, b: 0}, state: {Y: 0}, update: {Y: a + 2 * b}, time: 1}
sample: {method: saltelli, count: 512, params: {a: {uniform: [0, 1]}, b: {uniform: [0, 1]}}}`,
}

type reader struct {
	*testing.T
	db *sql.DB
}

func (r reader) text(query string, args ...any) (value string) {
	r.Helper()
	if err := r.db.QueryRow(fmt.Sprintf(query, args...)).Scan(&value); err != nil {
		r.Fatalf("%s: %v", query, err)
	}
	return value
}

func (r reader) want(want, query string, args ...any) {
	r.Helper()
	if got := r.text(query, args...); got != want {
		r.Errorf("%s\n= %s, want %s", fmt.Sprintf(query, args...), got, want)
	}
}

func (r reader) types(file string, columns ...string) string {
	return r.text(`select string_agg(column_name || ' ' || column_type, ', ' order by list_position(['%[2]s'], column_name))
		from (describe from '%[1]s') where column_name in ('%[2]s')`, file, strings.Join(columns, "', '"))
}

func TestDuckDBReadsEveryTable(t *testing.T) {
	coordinator := filepath.Join(t.TempDir(), "coordinator")
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", coordinator, "./cmd/coordinator").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Chdir(t.TempDir())
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	r := reader{t, db}

	for name, spec := range specs {
		if err := os.WriteFile(name+".yaml", []byte(spec), 0o666); err != nil {
			t.Fatal(err)
		}
		out, _ := exec.Command(coordinator, "run", name+".yaml", "--out", name).CombinedOutput() // Some replicates fail.
		files, _ := filepath.Glob(name + "/*.parquet")
		if len(files) < 2 {
			t.Fatalf("%s wrote %v:\n%s", name, files, out)
		}
		// DuckDB's reading of each file equals its reading of our CSV, row for row.
		for _, file := range files {
			table := strings.TrimSuffix(filepath.Base(file), ".parquet")
			if out, err := exec.Command(coordinator, "export", name, "--table", table, "--out", file+".csv").CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			if _, err := db.Exec(fmt.Sprintf(`create or replace table csv as from '%[1]s' limit 0; copy csv from '%[1]s.csv' (header, auto_detect false, quote '"', escape '"')`, file)); err != nil {
				t.Fatal(err)
			}
			r.want("true", `select count(*) > 0 and bool_and(ours is not distinct from theirs) from csv ours positional join '%s' theirs`, file)
		}
	}

	for _, tc := range [][2]string{
		{r.types("mixed/replicates.parquet", "point", "replicate", "case", "N", "n_2", "max_steps", "X_final", "large", "error"),
			"point INTEGER, replicate INTEGER, case VARCHAR, N DOUBLE, n_2 DOUBLE, max_steps BIGINT, X_final DOUBLE, large BOOLEAN, error VARCHAR"},
		{r.types("mixed/summary.parquet", "output", "count", "missing", "q95"), "output VARCHAR, count INTEGER, missing INTEGER, q95 DOUBLE"},
		{r.types("mixed/series.parquet", "point", "time", "X"), "point INTEGER, time DOUBLE, X DOUBLE"},
		{r.types("labels/replicates.parquet", "ifd_count", "ifd_case"), "ifd_count BIGINT, ifd_case VARCHAR"},
		{r.types("sobol/sensitivity.parquet", "parameter", "index", "estimate"), "parameter VARCHAR, index VARCHAR, estimate DOUBLE"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("types are %s, want %s", tc[0], tc[1])
		}
	}
	const replicates = "'mixed/replicates.parquet'"
	r.want("true", `select count(distinct row_group_id) > 1 from parquet_metadata(%s)`, replicates)
	r.want("30000", `select count(*) from %s where point = 2 and "case" = 'Žabčice, "wet"' and rate = 2`, replicates)
	r.want("true", `select count(error) > 0 and bool_and((error is null) = (X_final is not null) and (error is null) = (large is not null)
		and (error is null or risk = 1) and coalesce(X_extinct, false) = (X_extinct_time is not null) and not coalesce(isnan(X_extinct_time), false)) from %s`, replicates)
	r.want("[0.0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.0]", `select list(time)::varchar from 'mixed/series.parquet' where point = 1 and replicate = 2`)
	r.want("true", `select abs(estimate - 0.8) < 0.02 from 'sobol/sensitivity.parquet' where output = 'Y_final' and parameter = 'b' and index = 'total'`)
	r.want("1", `select decode(value) from parquet_kv_metadata(%s) where decode(key) = 'ecosweep.seed'`, replicates)

	// DuckDB's own statistics match the summary.
	for _, output := range []string{"X_mean", "X_extinct_time", "large"} {
		r.want("4", `select count(*) from 'mixed/summary.parquet' s join (
				select point, count(x) present, count(*) - count(x) absent, avg(x) m, stddev_samp(x) spread, quantile_cont(x, [0, 0.05, 0.5, 0.95, 1]) q
				from (select point, %[1]s::double x from %[2]s) group by point) using (point)
			where output = '%[1]s' and s.count = present and missing = absent and abs(mean - m) < 1e-10 and abs(sd - spread) < 1e-10
				and list_distance([s.min, q05, s.median, q95, s.max], q) < 1e-10 and ci_low < m and m < ci_high`, output, replicates)
	}
}
