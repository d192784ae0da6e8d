// Package models registers the built-in models. Import it for that effect, then
// find them with engine.Lookup and engine.Names.
//
// Each model has a package of its own below this one.
package models
