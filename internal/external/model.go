// Package external runs any program as a model.
//
// [Collect] loads the files that a definition names, and [Read] turns the two
// into a model. Each of the model's runners keeps one process alive in a
// scratch folder, and exchanges one line of JSON with it per replicate.
// ecosweep.R and ecosweep.py speak that protocol on behalf of a script that
// defines simulate(params).
package external

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

// protocolVersion is raised when requests, seeds or the helpers' seeding change.
const protocolVersion = "x1"

type model struct {
	desc    engine.Description
	command []string
	files   Files
	timeout time.Duration
	// decimal marks the parameters sent as 1.0 rather than 1, which Python
	// would read as an int.
	decimal []bool
}

func (m *model) Describe() engine.Description { return m.desc }

// Run starts a process for this one replicate. Sweeps use Open.
func (m *model) Run(ctx context.Context, r *engine.Replicate) error {
	runner, err := m.Open(ctx)
	if err != nil {
		return err
	}
	defer runner.Close()
	batch := []engine.Replicate{*r}
	if err := runner.Run(ctx, batch); err != nil {
		return err
	}
	return batch[0].Err
}

// Open returns a runner, which starts its process when first used.
func (m *model) Open(ctx context.Context) (engine.Runner, error) {
	log, _ := ctx.Value(logKey{}).(io.Writer)
	return &runner{model: m, protocol: newProtocol(m), echo: log, fluent: slices.ContainsFunc(m.command, isHelper)}, nil
}

type logKey struct{}

// WithLog makes the runners opened with the context copy their program's log
// to w.
func WithLog(ctx context.Context, w io.Writer) context.Context {
	return context.WithValue(ctx, logKey{}, w)
}

// version digests what can change the numbers. That leaves out the timeout,
// descriptions, ranges and the files' line ends.
func (m *model) version() string {
	h := sha256.New()
	fmt.Fprintf(h, "%q\n", m.command)
	for i, p := range m.desc.Params {
		fmt.Fprintf(h, "param %q %q %q %t\n", p.Name, p.Kind, p.Kind.Format(p.Default), m.decimal[i])
	}
	for _, o := range m.desc.Outputs {
		fmt.Fprintf(h, "output %q %q %q\n", o.Name, o.Kind, o.Choices)
	}
	for _, name := range slices.Sorted(maps.Keys(m.files)) {
		fmt.Fprintf(h, "file %q %x\n", name, sha256.Sum256(plainLineEnds(m.files[name])))
	}
	return protocolVersion + "-" + hex.EncodeToString(h.Sum(nil)[:6])
}

// outputNames returns the names of the outputs, separated by commas.
func (m *model) outputNames() string {
	var names []string
	for _, o := range m.desc.Outputs {
		names = append(names, o.Name)
	}
	return strings.Join(names, ",")
}
