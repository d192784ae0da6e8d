// Package sweep turns a spec file into a checked plan of points.
//
// Start with [Load], and range over [Plan.Points]. Points are computed on
// demand, so a plan of millions is small. [Plan.Resolved] and [Restore] store a
// plan and bring it back without its model or files.
//
// A plan also carries the spec's claims and plots, with their expressions as
// checked text. [Plan.Compile] makes those ready to evaluate, and [Plan.Units]
// lists the points that a claim is about.
//
// docs/spec.md describes the spec.
package sweep
