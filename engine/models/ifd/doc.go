// Package ifd holds the two models of Křivan and Sirot (2002), in which two
// competitors, N and P, choose between two habitats.
//
// Start with game.go, which finds the ideal free distributions (IFDs) at given
// densities. ifd-map (map.go) reports them. ifd-competition (competition.go)
// lets the densities change, and priority.go says which IFD the animals keep
// where there are two.
package ifd

import "github.com/ecosweep/ecosweep/engine"

func init() {
	engine.Register(mapModel{})
	engine.Register(competitionModel{})
}
