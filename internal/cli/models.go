package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/sweep"
)

func newModelsCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:       "models [NAME]",
		Short:     "List the models, or one model's parameters and outputs",
		Long:      "List the built-in models, or one model's parameters and outputs.\nNAME may also be a spec, for the model that it uses.",
		Args:      needs("a model's name", 0, 1),
		ValidArgs: engine.Names(),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				a.listModels()
				return nil
			}
			if m, ok := engine.Lookup(args[0]); ok {
				a.describeModel(m.Describe())
				return nil
			}
			if !isSpecFile(args[0]) {
				return usagef("there is no model %q; %s", args[0], diag.Suggest(args[0], engine.Names()))
			}
			plan, err := sweep.Load(args[0], sweep.Overrides{})
			if err == nil {
				a.describeModel(plan.Description)
			}
			return err
		},
	}
}

func (a *app) listModels() {
	var rows [][]string
	for _, name := range engine.Names() {
		m, _ := engine.Lookup(name)
		rows = append(rows, []string{name, m.Describe().Doc})
	}
	printTable(a.stdout, rows)
	a.log.Info("`coordinator models NAME` lists a model's parameters and outputs.")
}

func (a *app) describeModel(d engine.Description) {
	fmt.Fprintf(a.stdout, "%s, version %s\n%s\n\n", printable(d.Name), d.Version, printable(d.Doc))
	rows := [][]string{{"Parameter", "Default", "Range", "Unit", "Meaning"}}
	for _, p := range d.Params {
		allowed := kindWords(p.Kind, p.Choices)
		if p.Range != (engine.Range{}) {
			allowed = p.Range.String() + map[engine.Kind]string{engine.Integer: ", whole"}[p.Kind]
		}
		rows = append(rows, []string{p.Name, p.Kind.Format(p.Default), allowed, p.Unit, p.Doc})
	}
	printTable(a.stdout, rows)
	fmt.Fprintln(a.stdout)
	rows = [][]string{{"Output", "Type", "Unit", "Meaning"}}
	for _, o := range d.Outputs {
		meaning := o.Doc
		if o.Kind == engine.Text {
			meaning += " (" + strings.Join(o.Choices, ", ") + ")"
		}
		rows = append(rows, []string{o.Name, kindWords(o.Kind, nil), o.Unit, meaning})
	}
	printTable(a.stdout, rows)
	if len(d.States) > 0 {
		fmt.Fprintf(a.stdout, "\n  Time series: %s\n", printable(strings.Join(d.States, ", ")))
	}
}

func kindWords(kind engine.Kind, choices []string) string {
	return cmp.Or(strings.Join(choices, ", "), map[engine.Kind]string{
		engine.Real: "number", engine.Integer: "whole number", engine.Bool: "true or false", engine.Text: "text",
	}[kind])
}
