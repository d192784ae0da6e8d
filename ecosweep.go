// Package ecosweep is a distributed parameter-sweep system for stochastic ecology.
package ecosweep
