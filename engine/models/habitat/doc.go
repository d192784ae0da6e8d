// Package habitat is the model habitat-selection: two prey and a shared
// predator choose between two habitats (Morris 2003, Evol. Ecol. 17:393).
//
// Start at generation.go, which lists the steps of a generation, and
// fitness.go, which holds equations 5 and 6. Nearly all the time goes into
// dispersal, so a runner advances many replicates together, one in each lane of
// a [pack]. disperse.go defines a round of dispersal; asmgen translates it into
// vector instructions that give the same bits.
package habitat
